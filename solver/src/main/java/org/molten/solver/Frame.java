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
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.GridFunctions;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.model.Unknowns;
import org.molten.kernels.expr.Expr;
import org.molten.solver.input.Plan;

/** The solution at one time, on the host. */
public record Frame(Plan plan, double t, double[] state) {
    /** Errors against a known solution: the largest, the root mean square, and the largest in the gradient. */
    public record Errors(double max, double l2, double gradientMax) {}

    private record Pair(IntToDoubleFunction computed, Function<Grid.Segment, double[]> exact) {}

    /** An unknown's real part at the nodes, then its imaginary part if the problem is complex. */
    public List<double[]> parts(String unknown) {
        Unknowns unknowns = plan.model().unknowns();
        int size = plan.model().grid().size();
        int first = unknowns.names().indexOf(unknown) * unknowns.parts();
        return IntStream.range(first, first + unknowns.parts())
                .mapToObj(c -> Arrays.copyOfRange(state, c * size, (c + 1) * size))
                .toList();
    }

    /** An unknown's parts at any point of the domain. */
    public double[] at(String unknown, double x, double y) {
        return parts(unknown).stream()
                .mapToDouble(part -> plan.functions().interpolate(part, x, y))
                .toArray();
    }

    /** The errors of each unknown whose exact solution is given. */
    public Map<String, Errors> errors() {
        Map<String, Errors> errors = new LinkedHashMap<>();
        Grid grid = plan.model().grid();
        plan.exact()
                .forEach((name, exact) -> errors.put(name, compare(name, (part, axis) -> {
                    Expr function = exact.parts(true).get(part);
                    return grid.sampler(axis < 0 ? function : Calculus.total(function, Coordinate.axis(axis)), t);
                })));
        return errors;
    }

    /** The errors if another frame, on any grid over the same domain, is taken as exact. */
    Errors differenceFrom(Frame other, String unknown) {
        Grid grid = plan.model().grid();
        GridFunctions finer = other.plan.functions();
        return compare(unknown, (part, axis) -> {
            double[] own = other.parts(unknown).get(part);
            double[] values = axis < 0 ? own : finer.derivative(own, axis);
            return segment -> IntStream.range(segment.first(), segment.first() + segment.points().length)
                    .mapToDouble(node -> finer.interpolate(
                            values, grid.coordinate(Coordinate.X, node, t), grid.coordinate(Coordinate.Y, node, t)))
                    .toArray();
        });
    }

    /**
     * {@code reference} gives a part's derivative along an axis, or for axis -1 its values. It goes by segments, since whole
     * arrays would set a large run's peak of memory.
     */
    private Errors compare(String unknown, BiFunction<Integer, Integer, Function<Grid.Segment, double[]>> reference) {
        Grid grid = plan.model().grid();
        Unknowns unknowns = plan.model().unknowns();
        List<Pair> values = new ArrayList<>();
        List<Pair> gradients = new ArrayList<>();
        for (int k = 0; k < unknowns.parts(); k++) {
            int start = (unknowns.names().indexOf(unknown) * unknowns.parts() + k) * grid.size();
            values.add(new Pair(node -> state[start + node], reference.apply(k, -1)));
            for (int axis = 0; axis < grid.dimensions(); axis++) {
                gradients.add(new Pair(plan.functions().derivative(state, start, axis), reference.apply(k, axis)));
            }
        }
        double[] across = plan.functions().quadratureWeights(0);
        double[] up = plan.functions().quadratureWeights(1);
        double[] squared = new double[3];
        grid.forEachSegment(segment -> {
            double[] own = squaredErrors(values, segment);
            double[] steep = squaredErrors(gradients, segment);
            for (int k = 0; k < own.length; k++) {
                squared[0] = Math.max(squared[0], own[k]);
                squared[1] += across[segment.first() % grid.nx() + k] * up[segment.first() / grid.nx()] * own[k];
                squared[2] = Math.max(squared[2], steep[k]);
            }
        });
        return new Errors(Math.sqrt(squared[0]), Math.sqrt(squared[1]), Math.sqrt(squared[2]));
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
