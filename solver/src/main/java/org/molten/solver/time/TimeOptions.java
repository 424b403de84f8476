package org.molten.solver.time;

import org.molten.discretizations.language.Position;
import org.molten.schemes.Tableau;

/**
 * How to integrate. {@code step} is the fixed step, or 0 for adaptive steps. Each unknown has its own {@code atol}. {@code newtonTolerance} is 0 for the
 * default. {@code outputs} increase, and {@code position} is where the time span was given.
 */
public record TimeOptions(
        Tableau scheme,
        double start,
        double end,
        double step,
        double rtol,
        double[] atol,
        double largestStep,
        double newtonTolerance,
        double[] breakpoints,
        double[] outputs,
        Position position) {
    public boolean isAdaptive() {
        return step == 0;
    }

    /** Times nearer than this count as one. */
    public double slack() {
        return 32 * Math.ulp(Math.max(Math.abs(start), Math.abs(end)));
    }
}
