package org.molten.solver.study;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Field;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Patch;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Geometry;
import org.molten.discretizations.language.InputException;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.problem.Linearity;
import org.molten.discretizations.problem.Terms;
import org.molten.kernels.expr.Expr;
import org.molten.solver.Frame;
import org.molten.solver.Outcome;
import org.molten.solver.control.SolveException;
import org.molten.solver.control.TimeOptions;
import org.molten.solver.plan.Plan;
import org.molten.solver.time.Work;

/**
 * Judges whether a run's grid was fine enough. A run that stayed smooth needs nothing more. Any other is compared with a quick solve on a
 * coarser grid, and if that leaves doubt and the run is small, with one on a finer grid. The aim is to object to an error of 1 % of an
 * unknown's range, and not to one of 0.1 %.
 */
final class GridCheck {
    /** The coarser grid errs this many times as much as the run's own, or at least a third of that, where jumps lower the order. */
    private static final double COARSER_ERRS = 6;

    /** The error, as a share of the range, above which a grid is too coarse. */
    static final double LIMIT = 3e-3;

    /** A passing moment may err by this many times more than the result, and so may values between the nodes. */
    static final double LENIENCE = 4;

    /** Shocks have errors of the first order beside them, on any grid. */
    private static final double LENIENCE_AT_FRONTS = 3;

    /** Within these factors of the limit, the coarser grid cannot tell. */
    private static final double SURELY_FINE = 0.4;

    private static final double SURELY_COARSE = 10;

    /** A run that handles fewer values in all its stages and iterations takes under a second, so a finer one can be afforded. */
    private static final double SMALL_RUN = 5e6;

    /** A front with more than this share of the range in one cell is narrower than the cell. */
    private static final double PINNED = 0.5;

    /** With fewer cells, a coarser grid would have no room for its stencils. */
    private static final int FEWEST = 16;

    /** The worst difference found, in units of the limit. */
    private record Finding(double excess, String unknown, String place, double t, double share) {}

    private final Trials trials;
    private final Outcome outcome;
    private final List<Frame> moments;
    private final int[] counts;
    private final int order;

    GridCheck(Trials trials, Outcome outcome) {
        this.trials = trials;
        this.outcome = outcome;
        moments = Trials.moments(outcome);
        counts = Trials.counts(outcome.last());
        order = outcome.last().grid().isSpectral()
                ? 8
                : outcome.last().plan().functions().order();
    }

    /** The warning, if the grid is too coarse. */
    Optional<String> complaint() {
        Plan plan = outcome.last().plan();
        if (!(outcome.findings().doubtful()
                        || plan.space()
                                .drivers()
                                .mayAlias(
                                        plan.time().start(),
                                        plan.file().written().starts()))
                || outcome.work().steps() == 0) {
            return Optional.empty();
        }
        Optional<Finding> pinned = pinnedFront();
        if (pinned.isPresent() || trials.specification().isRandom()) {
            return pinned.map(this::words);
        }
        boolean tiny = Arrays.stream(counts).anyMatch(count -> count < FEWEST);
        // An odd count shares no pattern of aliasing with the run's own.
        Optional<Finding> finding = tiny
                ? Optional.empty()
                : against(
                        Arrays.stream(Trials.scaled(
                                        counts, outcome.last().grid().isSpectral() ? 0.72 : 0.5))
                                .map(count -> count | 1)
                                .toArray(),
                        1,
                        order > 2 ? COARSER_ERRS : COARSER_ERRS / 2);
        boolean unsure = finding.map(
                        found -> found.excess > SURELY_FINE && found.excess < SURELY_COARSE * (order > 4 ? 10 : 1))
                .orElse(true);
        int[] finer = Trials.scaled(counts, 2);
        if (unsure && (finding.isEmpty() || isSmall()) && trials.fits(finer)) {
            Optional<Finding> closer = against(finer, Trials.stepOnFinerGrid(outcome), 1);
            finding = closer.isPresent() ? closer : finding;
        }
        return finding.isEmpty()
                ? Optional.of("the grid could not be checked, since the problem fails on another; try --cells "
                        + Trials.text(finer) + " and compare")
                : finding.filter(found -> found.excess > 1).map(this::words);
    }

    /**
     * A reaction front within one cell sticks to the nodes, and does so on the other grids too. A random start has no twin on another grid, so
     * it too is judged by its steepest cell alone.
     */
    private Optional<Finding> pinnedFront() {
        Frame last = outcome.last();
        Model model = last.plan().model();

        for (int c = 0; c < model.unknowns().named() && !model.structure().shocks(); c++) {
            Expr equation = model.equations().get(c);
            String name = model.unknowns().nameOf(c);
            double range = Trials.range(outcome, last, name);
            Field field = Field.of(last.grid(), last.state(), c);
            boolean reacts =
                    trials.specification().isRandom() || !Linearity.areConstant(List.of(Terms.reactions(equation)));
            for (int axis = 0; axis < counts.length && reacts; axis++) {

                if (!model.structure().jumps().get(axis)
                        && Calculus.jets(equation).contains(Jet.of(c).along(axis, 2))) {
                    Field steps = steps(field, axis);
                    int node = steps.peak(step -> step);
                    double share = steps.at(node) / range;
                    if (share > PINNED) {
                        return Optional.of(
                                new Finding(SURELY_COARSE, name, last.grid().describe(node), last.t(), share / 10));
                    }
                }
            }
        }
        return Optional.empty();
    }

    /** How much a field changes from each node to the next along an axis. */
    private static Field steps(Field field, int axis) {
        Grid grid = field.grid();
        Patch values = field.around(each -> each == axis ? 1 : 0);
        double[] steps = new double[grid.block().length()];
        grid.block().forEach(grid.own(grid.box().within(axis, 0, grid.axis(axis).size() - 1)), place -> {
            steps[place] = Math.abs(
                    values.applyAsDouble(grid.indexAt(place) + grid.layout().stride(axis)) - field.own(place));
        });
        return new Field(grid, steps, 0);
    }

    private boolean isSmall() {
        Work work = outcome.work();
        return outcome.last().plan().model().size()
                        * (double) (4 * work.steps() + work.newtonIterations() + work.linearIterations())
                < SMALL_RUN;
    }

    private Optional<Finding> against(int[] others, double ofStep, double errs) {
        TimeOptions time = outcome.last().plan().time();
        // The errors of all its steps together stay far below the limit.
        double rtol = Math.max(
                time.rtol(), Math.min(1e-4, LIMIT / 3 / (double) outcome.work().steps()));
        if (!trials.fits(others)) {
            return Optional.empty();
        }
        List<Frame> frames;
        try {
            frames = trials.run(outcome, others, Trials.times(moments), rtol / time.rtol(), ofStep)
                    .frames();
        } catch (SolveException | InputException onlyOnThatGrid) {
            return Optional.empty();
        }
        // A loose tolerance has asked for a rough answer, which is not the grid's fault.
        double ofSteps = time.isAdaptive() && !time.averagesError() ? 3 * time.rtol() : 0;
        return IntStream.range(0, moments.size())
                .boxed()
                .flatMap(k -> {
                    Frame own = moments.get(k);
                    Comparison comparison = trials.compare(own, frames.get(k));
                    boolean fronts = own.plan().model().structure().shocks();
                    return own.plan().model().unknowns().names().stream().map(name -> {
                        Comparison.Difference difference = comparison.of(name);
                        double error = Math.max(
                                difference.largest(),
                                Math.max(difference.mean(), fronts ? 0 : difference.between() / LENIENCE));
                        double share = error / Trials.range(outcome, own, name) / errs;
                        double limit = ofSteps
                                + LIMIT * (k + 1 < moments.size() ? LENIENCE : 1) * (fronts ? LENIENCE_AT_FRONTS : 1);
                        return new Finding(share / limit, name, difference.place(), own.t(), share);
                    });
                })
                .max(Comparator.comparingDouble(Finding::excess));
    }

    private String words(Finding found) {
        Geometry geometry = outcome.last().grid().geometry();
        double factor = Math.max(2, Math.min(8, Math.ceil(Math.pow(10 * found.excess, 1.0 / Math.min(order, 3)))));
        return String.format(
                Locale.ROOT,
                "the grid is too coarse for %s%s%s, where the error may be %s of its range or more; try --cells %s, or --cells auto",
                found.unknown,
                found.place,
                geometry.steady() ? "" : ", t = " + geometry.clock(found.t),
                new BigDecimal(100 * Math.min(1, found.share))
                                .round(new MathContext(1))
                                .toPlainString() + " %",
                Trials.text(Trials.scaled(counts, factor)));
    }
}
