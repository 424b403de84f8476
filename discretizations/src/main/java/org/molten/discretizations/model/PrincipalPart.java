package org.molten.discretizations.model;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Field;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Known;
import org.molten.discretizations.language.Parameter;
import org.molten.kernels.Box;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Evaluator;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Interval;

/** The coefficients of the equations' derivatives near the boundary, at the initial values. */
public final class PrincipalPart {
    /** A node and a time at which coefficients are sampled. */
    record Point(int node, double t) {}

    private final Grid grid;
    private final List<Expr> equations;
    private final List<List<Jet>> jets;
    private final Map<List<Object>, Evaluator> slopes = new HashMap<>();
    private final double[] initial;
    private final double start;
    private final double end;

    public PrincipalPart(Grid grid, List<Expr> equations, double[] initial, double start, double end) {
        this.grid = grid;
        this.equations = equations.stream().map(Calculus::expand).toList();
        this.jets = equations.stream().map(Calculus::jets).toList();
        this.initial = initial;
        this.start = start;
        this.end = end;
    }

    Grid grid() {
        return grid;
    }

    List<Jet> jets(int equation) {
        return jets.get(equation);
    }

    double start() {
        return start;
    }

    boolean isZero(Jet value) {
        return range(value).magnitude() == 0;
    }

    int components() {
        return equations.size();
    }

    boolean hasRate(int equation) {
        return jets(equation).stream().anyMatch(Jet::rate);
    }

    /** The highest derivative along an axis in an equation. */
    int highest(int equation, int axis) {
        return jets(equation).stream().mapToInt(jet -> jet.order(axis)).max().orElse(0);
    }

    /** The highest derivative of a component along an axis. */
    int order(int component, int axis) {
        return IntStream.range(0, components())
                .map(e -> order(e, component, axis))
                .max()
                .orElse(0);
    }

    /** The highest derivative of a component along an axis, in one equation. */
    int order(int equation, int component, int axis) {
        return jets(equation).stream()
                .filter(jet -> jet.component() == component)
                .mapToInt(jet -> jet.order(axis))
                .max()
                .orElse(0);
    }

    /** Points spread along a side and over the run, {@code depth} nodes inside. */
    List<Point> points(Side side, int depth) {
        Box layer = side.layer(grid, depth);
        Set<Point> points = new LinkedHashSet<>();
        for (double share : new double[] {0.03, 0.21, 0.43, 0.62, 0.79, 0.97}) {
            // On a face, the two indices take unlike shares, so that the points do not all lie on a diagonal.
            int node = grid.layout()
                    .index(Layout.eachAxis(axis -> layer.from(axis)
                            + (int) (layer.size(axis)
                                    * (axis == 2 || (axis == 1 && side.axis() == 2) ? 7 * share % 1 : share))));
            for (double elapsed : new double[] {0, 0.19, 0.41, 0.67, 0.93}) {
                points.add(new Point(node, start + elapsed * (end - start)));
            }
        }
        return List.copyOf(points);
    }

    double coefficient(int equation, Jet jet, Point point) {
        return coefficient(equation, jet).applyAsDouble(point);
    }

    ToDoubleFunction<Point> coefficient(int equation, Jet jet) {
        Evaluator slope = slopes.computeIfAbsent(
                List.of(equation, jet),
                unused -> new Evaluator(grid.localised(Derivatives.partial(equations.get(equation), jet))));
        return point -> value(slope, point);
    }

    double value(Expr expr, Point point) {
        return value(new Evaluator(grid.localised(expr)), point);
    }

    private double value(Evaluator function, Point point) {
        return function.at(symbol -> symbol instanceof Jet jet
                ? initialJet(jet, point.node())
                : grid.known(symbol, point.node(), point.t()));
    }

    boolean isConstant(int equation, Jet jet) {
        return (jet.isValue() && hasRate(equation))
                || Derivatives.partial(equations.get(equation), jet).isConstant();
    }

    /** Whether a coefficient can change with the solution, so that its initial value proves nothing. */
    boolean isNonlinear(int equation, Jet jet) {
        return Known.maskOf(Derivatives.partial(equations.get(equation), jet)) >= Coordinate.SOLUTION;
    }

    double initialJet(Jet jet, int node) {
        Field values = Field.of(grid, initial, jet.component());
        if (jet.rate() || jet.order() > 1) {
            return 0;
        }
        if (jet.order() == 0) {
            return values.at(node);
        }
        int axis = jet.orders().indexOf(1);
        double[] nodes = grid.axis(axis).nodes();
        int index = grid.layout().position(node, axis);
        int step = index + 1 < nodes.length ? 1 : -1;
        return (values.at(node + step * grid.layout().stride(axis)) - values.at(node))
                / (nodes[index + step] - nodes[index]);
    }

    /** A rate of decay that the fastest mode has at least, all through the run, from derivatives with known coefficients. */
    double leastStiffness() {
        double least = 0;
        for (int e = 0; e < components(); e++) {
            for (int axis = 0; axis < grid.dimensions(); axis++) {
                Jet leading = Jet.of(e).along(axis, order(e, e, axis));
                if (leading.order() >= 2 && !isNonlinear(e, leading) && !isNonlinear(e, Jet.rateOf(e))) {
                    Axis along = grid.axis(axis);
                    double perCoefficient = Math.pow(2 * along.faces().length / along.length(), leading.order());
                    int equation = e;
                    least = Math.max(
                            least,
                            points(Side.of(axis, 0), along.size() / 2).stream()
                                    .mapToDouble(point -> perCoefficient
                                            * Math.abs(coefficient(equation, leading, point)
                                                    / coefficient(equation, Jet.rateOf(equation), point)))
                                    .min()
                                    .orElse(0));
                }
            }
        }
        return least;
    }

    /** Whether an equation can be imposed on a side: it is finite there, and keeps its time derivative. Not so at the axis of a pipe. */
    boolean holdsOn(Side side, int equation) {
        Evaluator residual = new Evaluator(grid.localised(equations.get(equation)));
        Box layer = side.layer(grid, 0);
        Stream<Point> corners = IntStream.range(0, 1 << Box.AXES)
                .mapToObj(corner -> new Point(
                        grid.layout()
                                .index(Layout.eachAxis(
                                        axis -> (corner >> axis & 1) == 0 ? layer.from(axis) : layer.to(axis) - 1)),
                        end));
        ToDoubleFunction<Point> mass = coefficient(equation, Jet.rateOf(equation));
        return Stream.concat(points(side, 0).stream(), corners)
                .allMatch(point -> Double.isFinite(value(residual, point))
                        && (mass.applyAsDouble(point) != 0
                                || mass.applyAsDouble(new Point(point.node + side.inwardStep(grid.layout()), point.t))
                                        == 0));
    }

    /** Whether an expression is negligible on a side, beside its value one node inside. */
    boolean vanishesOn(Side side, Expr expr) {
        Evaluator function = new Evaluator(expr);
        return points(side, 0).stream()
                .allMatch(point -> Math.abs(value(function, point))
                        <= 1e-10
                                * Math.abs(value(
                                        function, new Point(point.node + side.inwardStep(grid.layout()), point.t))));
    }

    /** Whether bounds show that an expression is nowhere zero during the run, for values like the initial ones. */
    boolean isNonzero(Expr expr) {
        return !new Evaluator(grid.localised(expr)).over(this::range).contains(0);
    }

    boolean isNonzeroOn(Side side, Expr expr) {
        return isNonzero(side.restrict(expr, grid));
    }

    /** A function of space alone: the expression at the start, with the middle of each component's range, and slopes of 1. */
    Expr frozen(Expr expr) {
        return Graphs.substitute(
                expr,
                Object.class,
                symbol -> symbol instanceof Known known && known.mask() < Coordinate.T.mask()
                        ? Expr.leaf(symbol)
                        : Expr.of(
                                symbol == Coordinate.T
                                        ? start
                                        : symbol instanceof Parameter parameter
                                                ? parameter.value().get()
                                                : symbol instanceof Jet jet && jet.isValue()
                                                        ? range(jet).middle()
                                                        : 1));
    }

    private Interval range(Object symbol) {
        if (symbol instanceof Coordinate variable) {
            Axis axis = grid.axis(variable.index());
            return variable == Coordinate.T
                    ? Interval.between(start, end)
                    : new Interval(axis.nodes()[0], axis.nodes()[0] + axis.length());
        }
        if (symbol instanceof Jet jet && jet.isValue()) {
            return Field.of(grid, initial, jet.component()).range();
        }
        return Interval.ALL;
    }
}
