package org.molten.solver.study;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.molten.solver.Frame;
import org.molten.solver.Outcome;
import org.molten.solver.control.SolveException;

/** Estimates a run's whole error at its final time, from a solve with twice the cells along each axis and with more accurate steps. */
record ErrorEstimate(Map<String, Double> fields, Map<String, Double> reports, boolean small) {
    static final ErrorEstimate NONE = new ErrorEstimate(Map.of(), Map.of(), true);

    /** What the promise allows, as a share of a range or a size. */
    private static final double PROMISED = 0.01;

    /** The finer solve errs too: by half as much at order 1, and by next to nothing at order 4. */
    static final double SAFETY = 1.5;

    /** At order 4, halving the steps gains this much. */
    static final double TIGHTER = 1.0 / 30;

    /** If the finer grid does not fit, a coarser one stands in, and the estimate is only a bound. */
    static ErrorEstimate of(Trials trials, Outcome outcome, Consumer<String> warnings) {
        Frame last = outcome.last();
        int[] counts = Trials.scaled(Trials.counts(last), 2);
        if (!trials.fits(counts)) {
            counts = Trials.scaled(Trials.counts(last), 0.75);
            warnings.accept("a finer grid does not fit in memory, so the error is estimated from " + Trials.text(counts)
                    + " cells, and may be several times too high");
        }
        try {
            List<Discrepancy> all = Discrepancy.between(
                    outcome,
                    List.of(last),
                    outcome.work().steps() == 0
                            ? new Trials.Trial(outcome, List.of(), Map.of())
                            : trials.run(
                                    outcome,
                                    List.of(last),
                                    counts,
                                    TIGHTER,
                                    Math.min(0.5, Trials.stepOnFinerGrid(outcome))));
            Optional<Discrepancy> large = all.stream()
                    .filter(found -> SAFETY * found.share() > PROMISED * found.lenience())
                    .max(Comparator.comparingDouble(Discrepancy::share));
            large.ifPresent(found -> warnings.accept("the estimate is large for " + found.words(SAFETY * found.share())
                    + "; take more cells, or more accurate steps"));
            ErrorEstimate estimate = new ErrorEstimate(new LinkedHashMap<>(), new LinkedHashMap<>(), large.isEmpty());
            all.forEach(found ->
                    (found.field() ? estimate.fields : estimate.reports).put(found.name(), SAFETY * found.amount()));
            return estimate;
        } catch (SolveException e) {
            warnings.accept(
                    "the error could not be estimated, and the result is in doubt: on a finer grid, " + e.getMessage());
            return new ErrorEstimate(Map.of(), Map.of(), false);
        }
    }
}
