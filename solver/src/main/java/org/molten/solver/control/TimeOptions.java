package org.molten.solver.control;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.molten.discretizations.choice.Topic;
import org.molten.discretizations.language.Position;
import org.molten.discretizations.problem.Unknowns;
import org.molten.schemes.Tableau;

/**
 * How to integrate. If the run {@code chooses} its steps, {@code scheme} is that of the implicit ones. A run with fronts
 * {@code averagesError} over the grid, since no step makes the error at a front small.
 * {@code step} is the fixed step, or 0 for adaptive steps. Each unknown has its own {@code atol}, which is 0 if its {@link Scales scale} is to decide. {@code newtonTolerance} is 0 for the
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
    public static final Topic<Double> ORIGIN = new Topic<>("origin of time", null, Double::valueOf);

    /** The schemes that a run may change between. */
    public static final Topic<List<String>> STEPPERS = Topic.list("steppers", "time.scheme");

    public boolean isAdaptive() {
        return step == 0;
    }

    /** Times nearer than this count as one. */
    public double slack() {
        return 32 * Math.ulp(Math.max(Math.abs(start), Math.abs(end)));
    }

    /** A run to the last of the given output times, with its tolerances and its fixed or longest step multiplied by factors. */
    public TimeOptions until(double[] times, double ofTolerance, double ofStep) {
        return new TimeOptions(
                scheme,
                chooses,
                averagesError,
                start,
                times[times.length - 1],
                step * ofStep,
                Math.max(1e-14, rtol * ofTolerance),
                Arrays.stream(atol).map(given -> given * ofTolerance).toArray(),
                largestStep * ofStep,
                newtonTolerance,
                breakpoints,
                times,
                position);
    }

    /** The same for a model with these components, which may have fronts. */
    public TimeOptions forModel(Unknowns unknowns, Tableau implicit, boolean open, boolean fronts, double relative) {
        double[] absolute = IntStream.range(0, unknowns.components() / unknowns.parts())
                .mapToDouble(k -> atol[unknowns.ownerOf(k)])
                .toArray();
        return new TimeOptions(
                implicit,
                open,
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
