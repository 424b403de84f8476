package org.molten.solver;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Field;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.GridFunctions;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.problem.Unknowns;
import org.molten.kernels.Ranks;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Interval;
import org.molten.solver.archive.Values;
import org.molten.solver.plan.Plan;

/** The solution at one time, on the host. {@code state} holds this rank's block, and on a shared grid what looks beyond it is collective. */
public record Frame(Plan plan, double t, double[] state) {
    /** Errors against a known solution: the largest, the root mean square, and the largest in the gradient. */
    public record Errors(double max, double l2, double gradientMax) {}

    private record Pair(IntToDoubleFunction computed, Function<Grid.Segment, double[]> exact) {}

    /** Where in the state an unknown's real part starts, and then its imaginary part if the problem is complex. */
    public int[] starts(String unknown) {
        Unknowns unknowns = plan.model().unknowns();
        int first = unknowns.names().indexOf(unknown) * unknowns.parts();
        return IntStream.range(first, first + unknowns.parts())
                .map(c -> grid().block().inComponent(0, c))
                .toArray();
    }

    /** The time as the user counts it. */
    public double time() {
        return grid().geometry().time(t);
    }

    public Grid grid() {
        return plan.model().grid();
    }

    /** An unknown's real part, and then its imaginary part if the problem is complex. */
    public List<Field> parts(String unknown) {
        return Arrays.stream(starts(unknown))
                .mapToObj(start -> new Field(grid(), state, start))
                .toList();
    }

    /** The least and the greatest of an unknown's values, or of its magnitudes if the problem is complex. */
    public Interval range(String unknown) {
        List<Field> parts = parts(unknown);
        return parts.size() == 1
                ? parts.get(0).range()
                : new Field(
                                grid(),
                                IntStream.range(0, grid().block().length())
                                        .mapToDouble(place -> Math.hypot(
                                                parts.get(0).own(place),
                                                parts.get(1).own(place)))
                                        .toArray(),
                                0)
                        .range();
    }

    /** This rank's share of each unknown, indexed [x, y, z], with the parts of a complex value after each other. */
    public Map<String, Values> shares() {
        Map<String, Values> shares = new LinkedHashMap<>();
        for (String unknown : plan.model().unknowns().names()) {
            List<Field> parts = parts(unknown);
            shares.put(
                    unknown,
                    Values.of(
                            parts.size() * grid().size(),
                            k -> parts.get(k % parts.size())
                                    .share(grid().layout().fromUserOrder(k / parts.size()))));
        }
        return shares;
    }

    /** The integral of each of an unknown's parts over the domain. */
    public double[] integral(String unknown) {
        return Arrays.stream(starts(unknown))
                .mapToDouble(start -> plan.functions().integral(state, start))
                .toArray();
    }

    /** An unknown's parts at any point of the domain, which has one coordinate for each axis. */
    public double[] at(String unknown, double... point) {
        return Arrays.stream(starts(unknown))
                .mapToDouble(start -> plan.functions().interpolate(state, start, point))
                .toArray();
    }

    /** The errors of each unknown whose exact solution is given. */
    public Map<String, Errors> errors() {
        Map<String, Errors> errors = new LinkedHashMap<>();
        plan.file()
                .exact()
                .forEach((name, exact) -> errors.put(name, compare(name, (part, axis) -> {
                    Expr function = plan.binding().apply(exact.parts(true).get(part));
                    return grid().sampler(axis < 0 ? function : Calculus.total(function, Coordinate.axis(axis)), t);
                })));
        return errors;
    }

    /** The errors if another frame, on any grid over the same domain, is taken as exact. Neither grid may be shared. */
    Errors differenceFrom(Frame other, String unknown) {
        GridFunctions finer = other.plan.functions();
        return compare(unknown, (part, axis) -> {
            int start = other.starts(unknown)[part];
            double[] values = new double[other.grid().size()];
            Arrays.setAll(
                    values, axis < 0 ? node -> other.state[start + node] : finer.derivative(other.state, start, axis));
            return segment -> IntStream.range(segment.first(), segment.first() + segment.points().length)
                    .mapToDouble(node -> finer.interpolate(values, 0, grid().point(node)))
                    .toArray();
        });
    }

    /**
     * {@code reference} gives a part's derivative along an axis, or for axis -1 its values. It goes by segments, since whole
     * arrays would set a large run's peak of memory.
     */
    private Errors compare(String unknown, BiFunction<Integer, Integer, Function<Grid.Segment, double[]>> reference) {
        List<Pair> values = new ArrayList<>();
        List<Pair> gradients = new ArrayList<>();
        int[] starts = starts(unknown);
        for (int k = 0; k < starts.length; k++) {
            int start = starts[k];
            values.add(new Pair(new Field(grid(), state, start)::share, reference.apply(k, -1)));
            for (int axis = 0; axis < grid().dimensions(); axis++) {
                gradients.add(new Pair(plan.functions().derivative(state, start, axis), reference.apply(k, axis)));
            }
        }
        Function<Grid.Segment, double[]> weights = plan.functions().meanWeights();
        double[] squared = new double[3];
        grid().forEachSegment(segment -> {
            double[] own = squaredErrors(values, segment);
            double[] steep = squaredErrors(gradients, segment);
            double[] weight = weights.apply(segment);
            for (int k = 0; k < own.length; k++) {
                squared[0] = Math.max(squared[0], own[k]);
                squared[1] += weight[k] * own[k];
                squared[2] = Math.max(squared[2], steep[k]);
            }
        });
        Ranks ranks = grid().ranks();
        return new Errors(
                Math.sqrt(ranks.greatest(squared[0])),
                Math.sqrt(ranks.sum(squared[1])),
                Math.sqrt(ranks.greatest(squared[2])));
    }

    private static double[] squaredErrors(List<Pair> pairs, Grid.Segment segment) {
        double[] sums = new double[segment.points().length];
        for (Pair pair : pairs) {
            double[] exact = pair.exact.apply(segment);
            for (int k = 0; k < sums.length; k++) {
                double error = pair.computed.applyAsDouble(segment.first() + k) - exact[k];
                sums[k] += error * error;
            }
        }
        return sums;
    }
}
