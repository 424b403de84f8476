package org.molten.solver.study;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.molten.discretizations.choice.Choices;
import org.molten.kernels.expr.Interval;
import org.molten.solver.Frame;
import org.molten.solver.Outcome;
import org.molten.solver.Simulation;
import org.molten.solver.control.SolveException;

/** Finds a grid on which the error is small enough. Each round doubles the cells along one axis at a time, which shows what each axis adds, and then grades the axes or else gives them more cells. */
final class Refinement {
    /** A round aims this far below the error that is wanted, so that it is usually the last. */
    private static final double MARGIN = 0.5;

    /** An axis grows by no less and no more than this in a round. The order is not to be trusted further. */
    private static final double LEAST_GROWTH = 1.3;

    private static final double MOST_GROWTH = 4;

    /** It gives up after this many rounds in which the error does not fall, or the solve fails. */
    private static final int PATIENCE = 3;

    /** Until the error is below this, a round that gains nothing only shows that a feature is still unresolved. */
    private static final double ASYMPTOTIC = 0.02;

    /** An axis is graded if that promises this gain, in at most so many rounds: each narrows the finest cell about tenfold. */
    private static final double LEAST_GAIN = 2;

    private static final int MOST_GRADINGS = 6;

    private final Trials trials;
    private final double wanted;
    private final Consumer<String> warnings;
    private int[] counts;
    private int order;
    private Choices maps = Choices.NONE;
    private List<Optional<Grading>> gradings = List.of();

    Refinement(Trials trials, double wanted, Consumer<String> warnings) {
        this.trials = trials;
        this.wanted = wanted;
        this.warnings = warnings;
        counts = trials.specification().cells();
    }

    /** The pins that give the grid. */
    Choices grid() {
        double best = Double.POSITIVE_INFINITY;
        int gradingsLeft = MOST_GRADINGS / Math.max(1, counts.length);
        Choices earlier = maps;
        double earlierError = Double.POSITIVE_INFINITY;
        for (int setbacks = 0; counts.length > 0; ) {
            double[] errors;
            try {
                errors = errors();
            } catch (SolveException perhapsFromTheGrid) {
                if (!earlier.equals(maps)) {
                    maps = earlier;
                    gradingsLeft = 0;
                    continue;
                }
                if (++setbacks == PATIENCE || !trials.fits(Trials.scaled(counts, 4))) {
                    break;
                }
                counts = Trials.scaled(counts, 2);
                continue;
            }
            double error = Arrays.stream(errors).sum();
            if (error <= wanted) {
                break;
            }
            // An error that was already small must not grow. A large one may, as a layer comes into view.
            if (!earlier.equals(maps) && earlierError < ASYMPTOTIC && error > earlierError) {
                maps = earlier;
                gradingsLeft = 0;
                continue;
            }
            earlier = maps;
            earlierError = error;
            maps = gradingsLeft-- > 0 ? graded(errors) : maps;
            if (!earlier.equals(maps)) {
                continue;
            }
            setbacks += error > 0.7 * best && (error < ASYMPTOTIC || error < 1.1 * best) ? 1 : 0;
            best = Math.min(best, error);
            int[] next = grown(errors);
            if (setbacks == PATIENCE || Arrays.equals(next, counts)) {
                warnings.accept(String.format(
                        Locale.ROOT,
                        "the grid stops at %s cells, with an error of about %.1e of the solution's size for the %.1e wanted: %s",
                        Trials.text(counts),
                        error,
                        wanted,
                        setbacks == PATIENCE
                                ? "more cells gain nothing, as with a singular or chaotic solution, or with a loose time.rtol"
                                : "a finer one would not fit in memory"));
                break;
            }
            counts = next;
        }
        return trials.specification().withCounts(maps, counts);
    }

    private Choices graded(double[] errors) {
        Choices graded = maps;
        for (int axis = 0; axis < errors.length; axis++) {
            Optional<Grading> grading = gradings.get(axis).filter(found -> found.gain() > LEAST_GAIN);
            if (grading.isPresent() && errors[axis] > wanted / errors.length) {
                graded = graded.pin(trials.specification()
                        .grading(axis)
                        .is(grading.get().map(), "trial solves show where the solution bends"));
            }
        }
        return graded;
    }

    private int[] doubled(int[] from, int axis) {
        int[] finer = from.clone();
        finer[axis] *= 2;
        return finer;
    }

    /** The next grid, with room left for its own trials. */
    private int[] grown(double[] errors) {
        double each = MARGIN * wanted / counts.length;
        // A small error along one axis may only be the echo of a large one along another.
        double least = Arrays.stream(errors).max().orElseThrow() / 4;
        for (double most = MOST_GROWTH; most > 1.1; most = Math.pow(most, 0.7)) {
            double limit = most;
            int[] next = IntStream.range(0, counts.length)
                    .map(axis -> errors[axis] <= Math.max(each / MARGIN, least)
                            ? counts[axis]
                            : (int) Math.ceil(counts[axis]
                                    * Math.min(
                                            limit, Math.max(LEAST_GROWTH, Math.pow(errors[axis] / each, 1.0 / order)))))
                    .toArray();
            if (IntStream.range(0, next.length).allMatch(axis -> trials.fits(doubled(next, axis)))) {
                return next;
            }
        }
        return counts;
    }

    /** For each axis, the largest error that it causes in any unknown, as a share of that unknown's size. */
    private double[] errors() {
        Outcome outcome =
                new Simulation(trials.specification().discretise(counts, maps), 0).run(trials.device(), List.of());
        List<Frame> moments = Trials.moments(outcome);
        order = outcome.last().grid().isSpectral()
                ? 8
                : outcome.last().plan().functions().order();
        // A front moves on, so cells that were crowded at one moment would be wasted at the next.
        gradings = IntStream.range(0, counts.length)
                .mapToObj(axis -> Comparison.hasFronts(outcome.last())
                        ? Optional.<Grading>empty()
                        : Grading.of(outcome, moments, axis))
                .toList();
        double[] errors = new double[counts.length];
        for (int axis = 0; axis < errors.length && outcome.work().steps() > 0; axis++) {
            Trials.Trial trial =
                    trials.run(outcome, moments, doubled(counts, axis), 1, Trials.stepOnFinerGrid(outcome));
            for (Discrepancy number : Discrepancy.ofNumbers(outcome, trial)) {
                errors[axis] = Math.max(errors[axis], ErrorEstimate.SAFETY * number.share() * wanted / GridCheck.LIMIT);
            }
            for (int k = 0; k < moments.size(); k++) {
                Frame twin =
                        trial.twinOf(moments.get(k), k + 1 == moments.size()).orElse(moments.get(k));
                Frame own = moments.get(k);
                Comparison comparison = new Comparison(own, twin);
                boolean fronts = Comparison.hasFronts(twin);
                order = fronts ? 1 : order;
                for (String name : own.plan().model().unknowns().names()) {
                    Comparison.Difference difference = comparison.of(name);
                    Interval values = own.range(name);
                    double range = Trials.range(outcome, own, name);
                    double error = ErrorEstimate.SAFETY
                            * (fronts ? difference.mean() : Math.max(difference.largest(), difference.between()));
                    // A passing moment need only be resolved, and so must a small change on a large offset.
                    double resolved = error / range * wanted / GridCheck.LIMIT;
                    errors[axis] = Math.max(
                            errors[axis],
                            k + 1 < moments.size()
                                    ? resolved / GridCheck.LENIENCE
                                    : Math.max(resolved, error / Math.max(range, values.magnitude())));
                }
            }
        }
        return errors;
    }
}
