package org.molten.solver.study;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.molten.solver.Frame;
import org.molten.solver.Outcome;
import org.molten.solver.control.SolveException;

/** Estimates a run's whole error at its final time, from a solve with twice the cells along each axis and with more accurate steps. */
final class ErrorEstimate {
    /** The finer solve errs too: by half as much at order 1, and by next to nothing at order 4. */
    static final double SAFETY = 1.5;

    /** At order 4, halving the steps gains this much. */
    static final double TIGHTER = 1.0 / 30;

    private ErrorEstimate() {}

    /** If the finer grid does not fit, a coarser one stands in, and the estimate is only a bound. */
    static Map<String, Double> of(Trials trials, Outcome outcome, Consumer<String> warnings) {
        Frame last = outcome.last();
        int[] counts = Trials.scaled(Trials.counts(last), 2);
        if (!trials.fits(counts)) {
            counts = Trials.scaled(Trials.counts(last), 0.75);
            warnings.accept("a finer grid does not fit in memory, so the error is estimated from " + Trials.text(counts)
                    + " cells, and may be several times too high");
        }
        Map<String, Double> errors = new LinkedHashMap<>();
        try {
            Frame other = outcome.work().steps() == 0
                    ? last
                    : trials.run(
                                    outcome,
                                    counts,
                                    new double[] {last.t()},
                                    TIGHTER,
                                    Math.min(0.5, Trials.stepOnFinerGrid(outcome)))
                            .outcome()
                            .last();
            Comparison comparison = trials.compare(last, other);
            last.plan()
                    .model()
                    .unknowns()
                    .names()
                    .forEach(name ->
                            errors.put(name, SAFETY * comparison.of(name).plain()));
        } catch (SolveException e) {
            warnings.accept(
                    "the error could not be estimated, and the result is in doubt: on a finer grid, " + e.getMessage());
        }
        return errors;
    }
}
