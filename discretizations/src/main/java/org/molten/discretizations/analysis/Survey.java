package org.molten.discretizations.analysis;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Field;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.grid.Patch;
import org.molten.discretizations.grid.Side;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Measure;
import org.molten.discretizations.problem.Written;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Interval;

/** What the data say of the values that a solution will take: those at the start, and those that the conditions pull towards. */
public final class Survey {

    /** Enough to meet every region of the data that matters. */
    private static final int SAMPLES = 400;

    private static final double[] TIMES = {0, 0.013, 0.19, 0.41, 0.67, 0.93};
    /** A change by this share of the range in one cell is a jump, and so is a far smaller one with calm on both sides. */
    private static final double JUMP = 0.2;

    private static final double LEAST_JUMP = 0.005;

    /** On very few cells every change is large. A gentle curve is no steeper than this many times its mean slope. */
    private static final double SMOOTH_SLOPE = 4;

    private final Grid grid;

    private final List<Sampler.Point> states = new ArrayList<>();

    private final int components;
    private final Sampler sampler;
    private final Map<Side, List<Expr>> walls = new TreeMap<>();
    private final double[] misfits;
    private final Interval[] ranges;
    private int initialCount;

    public Survey(Sampler sampler, Written problem) {
        this.sampler = sampler;
        grid = sampler.grid();
        problem.entries()
                .forEach((side, own) -> walls.put(
                        side,
                        own.stream()
                                .map(entry -> Calculus.expand(entry.residual().re()))
                                .toList()));
        components = sampler.initial().length / grid.block().length();
        misfits = new double[components];
        ranges = new Interval[components];
    }

    public Sampler sampler() {
        return sampler;
    }

    /** Most problems never ask, so it is done at the first question. */
    private void look() {
        if (!states.isEmpty()) {
            return;
        }
        // The golden ratio spreads the samples over every axis.
        IntStream.range(0, Math.min(SAMPLES, 2 * grid.size()))
                .forEach(k -> states.add(stateAt((int) (k * 0.6180339887498949 % 1 * grid.size()), k)));
        for (int c = 0; c < components; c++) {
            Field field = sampler.field(c);
            states.add(stateAt(field.peak(value -> -value), 0));
            states.add(stateAt(field.peak(value -> value), 0));
        }
        initialCount = states.size();
        walls.forEach(this::visit);
        Arrays.setAll(
                ranges,
                c -> states.stream()
                        .map(state -> Interval.of(values(state)[c]))
                        .reduce(Interval::hull)
                        .orElseThrow());
    }

    private Sampler.Point stateAt(int node, int sample) {
        double[] values = new double[components];
        Arrays.setAll(values, c -> sampler.field(c).at(node));
        return new Sampler.Point(
                node,
                sampler.run().low()
                        + TIMES[sample % TIMES.length] * sampler.run().width(),
                values);
    }

    /** A condition that is linear in a value pulls it towards where the condition holds with no slope. */
    private void visit(Side side, List<Expr> residuals) {
        List<Sampler.Point> visited = new ArrayList<>();
        for (int k = 0; k < 7 * TIMES.length; k++) {
            int place = k / TIMES.length;
            double share = (place + 0.5) / 7;
            visited.add(stateAt(sampler.node(side.layer(grid, 0), axis -> share), k));
        }
        for (Expr residual : residuals.stream()
                .filter(local -> Measure.in(List.of(local)).isEmpty())
                .toList()) {
            Calculus.jets(residual).stream()
                    .filter(jet -> jet.isValue() && Derivatives.isLinear(residual, jet))
                    .reduce((a, b) -> b)
                    .ifPresent(jet -> {
                        ToDoubleFunction<Sampler.Point> change =
                                sampler.function(residual.over(Derivatives.partial(residual, jet)));
                        for (Sampler.Point state : visited) {
                            double pull = change.applyAsDouble(state);
                            if (Double.isFinite(pull)) {
                                values(state)[jet.component()] -= pull;
                                boolean sudden = state.t() == sampler.run().low()
                                        || Graphs.nodes(List.of(residual)).stream()
                                                .anyMatch(node -> node.op().isStep());
                                misfits[jet.component()] =
                                        Math.max(misfits[jet.component()], sudden ? Math.abs(pull) : 0);
                            }
                        }
                    });
        }
        states.addAll(visited);
    }

    /** The finite values of an expression at the states, and at mixtures of two. */
    public DoubleSummaryStatistics values(Expr expr) {
        return mixtures()
                .mapToDouble(sampler.function(expr))
                .filter(Double::isFinite)
                .summaryStatistics();
    }

    /** Those of the initial values. The others mix values that the solution may never have together. */
    List<Sampler.Point> initialStates() {
        look();
        return states.subList(0, initialCount);
    }

    private Stream<Sampler.Point> mixtures() {
        look();
        return IntStream.range(0, 2 * states.size()).mapToObj(k -> {
            Sampler.Point state = states.get(k / 2);
            Sampler.Point other = states.get(states.size() - 1 - k / 2 * 7 % states.size());
            double share = k % 2 * (k * 0.6180339887498949 % 1);
            return new Sampler.Point(
                    state.node(),
                    state.t(),
                    IntStream.range(0, components)
                            .mapToDouble(c -> values(state)[c] + share * (values(other)[c] - values(state)[c]))
                            .toArray());
        });
    }

    public Interval range(int component) {
        look();
        return ranges[component];
    }

    /** A length over which a component may be expected to vary. */
    public double scale(int component) {
        double scale = Math.max(range(component).width(), range(component).magnitude() / 10);
        return scale > 0 ? scale : 1;
    }

    /** Whether a component jumps within the initial values, between them and a condition, or as a condition switches. */
    boolean jumps(int component) {
        double range = range(component).width();
        Patch values = sampler.field(component).around(axis -> 3);
        return misfits[component] > JUMP / 4 * range
                || grid.ranks().any(IntStream.range(0, grid.dimensions()).anyMatch(axis -> jumps(values, axis, range)));
    }

    private boolean jumps(Patch values, int axis, double range) {
        Layout layout = grid.layout();
        Axis along = grid.axis(axis);
        for (int place = 0; place < grid.block().length(); place++) {
            int node = grid.indexAt(place);
            int position = layout.position(node, axis);
            IntToDoubleFunction beside = by -> values.applyAsDouble(layout.movedTo(
                    node,
                    axis,
                    along.periodic()
                            ? Math.floorMod(position + by, along.size())
                            : Math.max(0, Math.min(along.size() - 1, position + by))));
            double change = Math.abs(beside.applyAsDouble(1) - values.applyAsDouble(node));
            if (change > Math.max(JUMP, SMOOTH_SLOPE / along.size()) * range
                    || (change > LEAST_JUMP * range
                            && change
                                    > 4
                                            * (Math.abs(beside.applyAsDouble(-1) - beside.applyAsDouble(-2))
                                                    + Math.abs(beside.applyAsDouble(3) - beside.applyAsDouble(2))))) {
                return true;
            }
        }
        return false;
    }

    /** The fastest that a function of the values falls along an axis at the start. */
    double steepestFall(Expr function, int axis) {
        look();
        ToDoubleFunction<Sampler.Point> value = sampler.function(function);
        Axis along = grid.axis(axis);
        return states.stream()
                .mapToDouble(state -> {
                    int place = Math.min(along.size() - 2, grid.layout().position(state.node(), axis));
                    int node = grid.layout().movedTo(state.node(), axis, place);
                    Sampler.Point here = stateAt(node, 0);
                    Sampler.Point next = new Sampler.Point(
                            node,
                            sampler.run().low(),
                            stateAt(node + grid.layout().stride(axis), 0).values());
                    return (value.applyAsDouble(here) - value.applyAsDouble(next))
                            / (along.nodes()[place + 1] - along.nodes()[place]);
                })
                .filter(Double::isFinite)
                .max()
                .orElse(0);
    }

    /** Whether any condition changes in time. */
    boolean isDriven() {
        return walls.values().stream()
                .flatMap(List::stream)
                .anyMatch(residual -> Graphs.contains(residual, Coordinate.T.expr()));
    }

    private static double[] values(Sampler.Point state) {
        return requireNonNull(state.values());
    }

    /** The most that a component's initial values change from one node to the next. */
    double largestStep(int component) {
        Expr value = Jet.of(component).expr();
        return IntStream.range(0, grid.dimensions())
                .mapToDouble(axis -> Math.max(steepestFall(value, axis), steepestFall(value.negate(), axis))
                        * grid.axis(axis).length()
                        / grid.axis(axis).faces().length)
                .max()
                .orElse(0);
    }
}
