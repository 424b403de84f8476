package org.molten.solver.step;

import java.util.List;
import org.molten.solver.linear.stage.Strategy;

/** The schemes that a stepper has used, the latest last; what its solvers have done; and the strategy that they ended with. */
public record Effort(List<String> schemes, long newtonIterations, long linearIterations, Strategy strategy) {}
