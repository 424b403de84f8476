package org.molten.solver.time;

import java.util.stream.IntStream;
import org.molten.discretizations.language.Position;
import org.molten.discretizations.model.Unknowns;
import org.molten.schemes.Tableau;

/**
 * How to integrate. If the run {@code chooses} its steps, {@code scheme} is that of the implicit ones. A run with fronts
 * {@code averagesError} over the grid, since no step makes the error at a front small.
 * {@code step} is the fixed step, or 0 for adaptive steps. Each unknown has its own {@code atol}. {@code newtonTolerance} is 0 for the
 * default. {@code outputs} increase, and {@code position} is where the time span was given.
 */
public record TimeOptions(
        Tableau scheme,
        boolean chooses,
        boolean averagesError,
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

    /** The same for a model with these components, which may have fronts. */
    public TimeOptions forModel(Unknowns unknowns, boolean fronts, double relative) {
        double[] absolute = IntStream.range(0, unknowns.components() / unknowns.parts())
                .mapToDouble(k -> atol[unknowns.ownerOf(k)])
                .toArray();
        return new TimeOptions(
                scheme,
                chooses,
                fronts,
                start,
                end,
                step,
                relative,
                absolute,
                largestStep,
                newtonTolerance,
                breakpoints,
                outputs,
                position);
    }
}
