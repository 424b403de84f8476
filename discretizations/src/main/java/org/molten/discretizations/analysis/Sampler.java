package org.molten.discretizations.analysis;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Field;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Known;
import org.molten.kernels.Box;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Evaluator;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Interval;

/** Evaluates expressions on the host, at the initial values or at given ones. Every analysis measures through it. */
public final class Sampler {
    /** A node and a time. With {@code values}, the components have those and no derivatives; otherwise they are as at the start. */
    public record Point(int node, double t, double @Nullable [] values) {
        public Point(int node, double t) {
            this(node, t, null);
        }
    }

    private final Grid grid;
    private final double[] initial;
    private final Interval run;
    private final Map<List<Object>, ToDoubleFunction<Point>> coefficients = new HashMap<>();

    public Sampler(Grid grid, double[] initial, Interval run) {
        this.grid = grid;
        this.initial = initial;
        this.run = run;
    }

    public Grid grid() {
        return grid;
    }

    public double[] initial() {
        return initial;
    }

    /** The times that it samples. */
    public Interval run() {
        return run;
    }

    Field field(int component) {
        return Field.of(grid, initial, component);
    }

    /** The node of a box that lies at a share of each of its edges. */
    public int node(Box box, IntToDoubleFunction share) {
        return grid.layout()
                .index(Layout.eachAxis(axis -> box.from(axis) + (int) (share.applyAsDouble(axis) * box.size(axis))));
    }

    public ToDoubleFunction<Point> function(Expr expr) {
        Evaluator evaluator = new Evaluator(grid.localised(expr));
        return point -> evaluator.at(symbol -> value(symbol, point));
    }

    /** The derivative of an expression by a jet. */
    ToDoubleFunction<Point> coefficient(Expr expr, Jet jet) {
        return coefficients.computeIfAbsent(List.of(expr, jet), unused -> function(Derivatives.partial(expr, jet)));
    }

    double value(Object symbol, Point point) {
        if (!(symbol instanceof Jet jet)) {
            return grid.known(symbol, point.node, point.t);
        }
        return point.values == null ? initialJet(jet, point.node) : jet.isValue() ? point.values[jet.component()] : 0;
    }

    private double initialJet(Jet jet, int node) {
        Field values = field(jet.component());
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

    /** Bounds on an expression all through the run, for values like the initial ones. */
    public Interval bounds(Expr expr) {
        return new Evaluator(grid.localised(expr)).over(symbol -> {
            if (symbol instanceof Coordinate variable) {
                Axis axis = grid.axis(variable.index());
                return variable == Coordinate.T ? run : new Interval(axis.nodes()[0], axis.end());
            }
            return symbol instanceof Jet jet && jet.isValue()
                    ? field(jet.component()).range()
                    : Interval.ALL;
        });
    }

    /** A function of space alone: the expression at the start, with the middle of each component's range, and slopes of 1. */
    public Expr frozen(Expr expr) {
        return Graphs.substitute(
                expr,
                Object.class,
                symbol -> symbol instanceof Known known
                        ? known.mask() < Coordinate.T.mask()
                                ? Expr.leaf(symbol)
                                : Expr.of(grid.known(symbol, 0, run.low()))
                        : Expr.of(
                                symbol instanceof Jet jet && jet.isValue()
                                        ? field(jet.component()).range().middle()
                                        : 1));
    }
}
