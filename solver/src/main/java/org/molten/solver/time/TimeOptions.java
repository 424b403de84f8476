package org.molten.solver.time;

import org.molten.discretizations.language.Position;
import org.molten.schemes.Tableau;

/**
 * How to integrate. {@code step} is the fixed step, or 0 for adaptive steps. {@code newtonTolerance} is 0 for the
 * default. {@code outputs} increase, and {@code position} is where the time span was given.
 */
public record TimeOptions(
        Tableau scheme,
        double start,
        double end,
        double step,
        double rtol,
        double atol,
        double largestStep,
        double newtonTolerance,
        double[] breakpoints,
        double[] outputs,
        Position position) {
    public boolean isAdaptive() {
        return step == 0;
    }
}
