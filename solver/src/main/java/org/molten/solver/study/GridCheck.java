package org.molten.solver.study;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Field;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Patch;
import org.molten.discretizations.language.Calculus;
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
 * Judges whether a run's grid was fine enough. A run that stayed smooth needs nothing more, unless it has reports or has stopped. Any other is compared with a quick solve on a
 * coarser grid, and if that leaves doubt and the run is small, with one on a finer grid. The aim is to object to an error of 1 % of an unknown's range or a report's size, and not to one of 0.1 %.
 */
final class GridCheck {
    /** The coarser grid errs this many times as much as the run's own, or at least a third of that, where jumps lower the order. */
    private static final double COARSER_ERRS = 6;

    /** The error, as a share of the range, above which a grid is too coarse. */
    static final double LIMIT = 3e-3;

    /** A passing moment may err by this many times more than the result, and so may values between the nodes. */
    static final double LENIENCE = 4;

    /** Within these factors of the limit, the coarser grid cannot tell. */
    private static final double SURELY_FINE = 0.4;

    private static final double SURELY_COARSE = 10;

    /** A run that handles fewer values in all its stages and iterations takes under a second, so a finer one can be afforded. */
    private static final double SMALL_RUN = 5e6;

    /** A front with more than this share of the range in one cell is narrower than the cell. */
    private static final double PINNED = 0.5;

    /** No advice asks for more than this many times the cells along an axis. */
    private static final double MOST_GROWTH = 8;

    /** With fewer cells, a coarser grid would have no room for its stencils. */
    private static final int FEWEST = 16;

    /** The worst difference found, the error that it implies, and that in units of the limit. It is {@code open} if a finer grid could tell more. */
    private record Finding(double excess, Discrepancy what, double share, boolean open) {}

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
        if (counts.length == 0
                || !(outcome.findings().doubtful()
                        || hasNumbers()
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
                        order > 2 && !plan.model().structure().jumps().contains(true)
                                ? COARSER_ERRS
                                : COARSER_ERRS / 2);
        boolean unsure = finding.map(found -> found.open
                        || (found.excess > SURELY_FINE && found.excess < SURELY_COARSE * (order > 4 ? 10 : 1)))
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
                        return Optional.of(new Finding(
                                SURELY_COARSE,
                                new Discrepancy(name, true, last.grid().describe(node), 0, share, 1, false),
                                share / 10,
                                false));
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
        double rtol = hasNumbers()
                ? time.rtol()
                : Math.max(
                        time.rtol(),
                        Math.min(1e-4, LIMIT / 3 / (double) outcome.work().steps()));
        if (!trials.fits(others)) {
            return Optional.empty();
        }
        Trials.Trial trial;
        try {
            trial = trials.run(outcome, moments, others, rtol / time.rtol(), ofStep);
        } catch (SolveException | InputException onlyOnThatGrid) {
            return Optional.empty();
        }
        // A loose tolerance has asked for a rough answer, which is not the grid's fault.
        double ofSteps = time.isAdaptive() && !time.averagesError() ? 3 * time.rtol() : 0;
        List<Discrepancy> all = Discrepancy.between(outcome, moments, trial);
        boolean open = all.stream().anyMatch(Discrepancy::vanishing);
        // The coarser grid's error in one number may cancel by chance, so less is made of it.
        return all.stream()
                .map(found -> {
                    double share = found.share() / (found.field() ? errs : Math.max(1, errs / 2));
                    return new Finding(share / (ofSteps + LIMIT * found.lenience()), found, share, open);
                })
                .max(Comparator.comparingDouble(Finding::excess));
    }

    private boolean hasNumbers() {
        return !outcome.reports().isEmpty() || outcome.work().stopped();
    }

    /** More even cells are advised only where a few times as many will do. */
    private String words(Finding found) {
        boolean fronts = Comparison.hasFronts(outcome.last());
        double factor = Math.max(2, Math.ceil(Math.pow(10 * found.excess, 1.0 / (fronts ? 2 : Math.min(order, 3)))));
        boolean local = !fronts
                && IntStream.range(0, counts.length)
                        .anyMatch(axis -> Grading.of(outcome, moments, axis)
                                .filter(grading -> grading.gain() > MOST_GROWTH)
                                .isPresent());
        return "the grid is too coarse for " + found.what.words(found.share) + "; try "
                + (local
                        ? "--cells auto, which crowds the cells where they are needed"
                        : "--cells " + Trials.text(Trials.scaled(counts, Math.min(MOST_GROWTH, factor)))
                                + ", or --cells auto");
    }
}
