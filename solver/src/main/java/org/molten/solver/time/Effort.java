package org.molten.solver.time;

import org.molten.solver.linear.stage.Strategy;

/** What a stepper's solvers have done, and the strategy that they ended with. */
public record Effort(long newtonIterations, long linearIterations, Strategy strategy) {}
