package org.molten.solver.time;

import org.molten.solver.linear.stage.Strategy;

/** What a run did, the strategy that it ended with, and whether {@code stop_when} ended it. */
public record Work(
        long steps,
        long rejectedSteps,
        long newtonIterations,
        long linearIterations,
        Strategy strategy,
        boolean stopped) {}
