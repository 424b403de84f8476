package org.molten.solver;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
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
                    return grid.sample(axis < 0 ? function : Calculus.total(function, Coordinate.axis(axis)), t);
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
            return IntStream.range(0, grid.size())
                    .mapToDouble(node -> finer.interpolate(
                            values, grid.coordinate(Coordinate.X, node, t), grid.coordinate(Coordinate.Y, node, t)))
                    .toArray();
        });
    }

    /** {@code reference} gives a part's derivative along an axis at the nodes, or for axis -1 its values. */
    private Errors compare(String unknown, BiFunction<Integer, Integer, double[]> reference) {
        Grid grid = plan.model().grid();
        List<double[]> parts = parts(unknown);
        double[] squares = new double[grid.size()];
        double[] gradientSquares = new double[grid.size()];
        for (int k = 0; k < parts.size(); k++) {
            addSquares(squares, parts.get(k), reference.apply(k, -1));
            for (int axis = 0; axis < grid.dimensions(); axis++) {
                addSquares(gradientSquares, plan.functions().derivative(parts.get(k), axis), reference.apply(k, axis));
            }
        }
        return new Errors(
                Math.sqrt(Arrays.stream(squares).max().orElseThrow()),
                Math.sqrt(plan.functions().mean(squares)),
                Math.sqrt(Arrays.stream(gradientSquares).max().orElseThrow()));
    }

    private static void addSquares(double[] sums, double[] computed, double[] exact) {
        Arrays.setAll(sums, node -> sums[node] + (computed[node] - exact[node]) * (computed[node] - exact[node]));
    }
}
