package org.molten.solver.time;

import org.molten.solver.linear.Strategy;

/** What a run did, and the strategy that it ended with. */
public record Work(long steps, long rejectedSteps, long newtonIterations, long linearIterations, Strategy strategy) {}
