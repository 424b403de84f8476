package org.molten.solver.study;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import org.molten.discretizations.language.Geometry;
import org.molten.solver.Frame;
import org.molten.solver.Outcome;
import org.molten.solver.control.TimeOptions;
import org.molten.solver.monitor.Watches;

/**
 * How far a run and a trial disagree in one thing that a user reads: an unknown at a moment, a report, or the time of a stop.
 *
 * @param amount the plain difference
 * @param share the difference that no allowance explains, as a share of the unknown's range or the number's size
 * @param lenience how many times more than a smooth result it may err
 * @param vanishing it is a report that seems to tend to zero, and so is judged against its terms
 */
record Discrepancy(
        String name, boolean field, String place, double amount, double share, double lenience, boolean vanishing) {
    /** The name of the time at which a run has stopped. No report can have it. */
    static final String STOP = "t";

    /** Shocks have errors of the first order beside them, on any grid. */
    private static final double LENIENCE_AT_SHOCKS = 3;

    /** At order 1 or more, what is only error falls by about this much or more when the cells are doubled. */
    private static final double VANISHING = 1.8;

    /** Below this many times rtol of its terms, a report is only the error of the steps. */
    private static final double STEP_NOISE = 10;

    static List<Discrepancy> between(Outcome outcome, List<Frame> moments, Trials.Trial trial) {
        List<Discrepancy> all = new ArrayList<>();
        for (Frame own : moments) {
            boolean last = own.equals(outcome.last());
            trial.twinOf(own, last)
                    .ifPresent(other -> all.addAll(ofFields(outcome, own, other, last ? 1 : GridCheck.LENIENCE)));
        }
        all.addAll(ofNumbers(outcome, trial));
        return all;
    }

    private static double lenience(Frame frame) {
        return frame.plan().model().structure().shocks() ? LENIENCE_AT_SHOCKS : 1;
    }

    private static List<Discrepancy> ofFields(Outcome outcome, Frame own, Frame other, double lenience) {
        Comparison comparison = new Comparison(own, other);
        Geometry geometry = own.grid().geometry();
        return own.plan().model().unknowns().names().stream()
                .map(name -> {
                    Comparison.Difference difference = comparison.of(name);
                    double error = Math.max(
                            difference.largest(),
                            Math.max(
                                    difference.mean(),
                                    own.plan().model().structure().shocks()
                                            ? 0
                                            : difference.between() / GridCheck.LENIENCE));
                    // At a stop, a solution need only be right for a time that is as near as the stop itself is.
                    error = Math.max(
                            0,
                            error
                                    - outcome.paces()[
                                                    own.plan()
                                                            .model()
                                                            .unknowns()
                                                            .names()
                                                            .indexOf(name)]
                                            * Math.abs(own.t() - other.t()));
                    return new Discrepancy(
                            name,
                            true,
                            difference.place() + (geometry.steady() ? "" : ", t = " + geometry.clock(own.t())),
                            difference.plain(),
                            error / Trials.range(outcome, own, name),
                            lenience * lenience(own),
                            false);
                })
                .toList();
    }

    static List<Discrepancy> ofNumbers(Outcome outcome, Trials.Trial trial) {
        List<Discrepancy> all = new ArrayList<>();
        Frame own = outcome.last();
        Outcome other = trial.outcome();
        TimeOptions time = own.plan().time();
        outcome.reports().forEach((name, value) -> {
            double twin = other.reports().getOrDefault(name, Double.NaN);
            double size = Math.max(Math.abs(value), trial.sizes().getOrDefault(name, 0.0));
            double terms = Math.max(
                    other.reports().getOrDefault(Watches.termsOf(name), 0.0),
                    trial.sizes().getOrDefault(Watches.termsOf(name), 0.0));
            double fall = Math.abs(own.grid().size() > other.last().grid().size() ? twin / value : value / twin);
            boolean vanishing = fall > VANISHING && terms > size;
            double amount = Math.abs(value - twin);
            double share = amount / (vanishing || size < STEP_NOISE * time.rtol() * terms ? terms : size);
            all.add(new Discrepancy(
                    name, false, "", amount, Double.isNaN(share) ? 0 : share, lenience(own), vanishing));
        });
        if (outcome.work().stopped() || other.work().stopped()) {
            double amount = Math.abs(own.t() - other.last().t());
            all.add(new Discrepancy(STOP, false, "", amount, amount / (own.t() - time.start()), lenience(own), false));
        }
        return all;
    }

    /** What it is, and that it may err by a share. */
    String words(double error) {
        String percent = new BigDecimal(100 * Math.min(1, error))
                        .round(new MathContext(1))
                        .toPlainString() + " %";
        return field
                ? name + place + ", where the error may be " + percent + " of its range or more"
                : name.equals(STOP)
                        ? "the time of the stop, which may be off by " + percent + " of the run or more"
                        : "the report '" + name + "', whose error may be " + percent + " of its "
                                + (vanishing ? "terms" : "size") + " or more";
    }
}
