package org.molten.discretizations.fronts;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.EnumSet;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Field;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.grid.Patch;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Measure;
import org.molten.kernels.Box;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Evaluator;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Interval;
import org.molten.kernels.expr.Op;

/** What the data say of the values that a solution will take: those at the start, and those that the conditions pull towards. */
public final class Survey {
    /** Values of the components at a node and a time. */
    record State(int node, double t, double[] values) {}

    /** The conditions of one side, which has these nodes. */
    public record Wall(Box nodes, List<Expr> residuals) {}

    /** Enough to meet every region of the data that matters. */
    private static final int SAMPLES = 400;

    private static final double[] TIMES = {0, 0.013, 0.19, 0.41, 0.67, 0.93};
    /** A change by this share of the range in one cell is a jump, and so is a far smaller one with calm on both sides. */
    private static final double JUMP = 0.2;

    private static final double LEAST_JUMP = 0.005;

    /** On very few cells every change is large. A gentle curve is no steeper than this many times its mean slope. */
    private static final double SMOOTH_SLOPE = 4;

    final Grid grid;
    final double start;
    final double end;
    private final List<State> states = new ArrayList<>();
    private final double[] initial;
    private final int components;
    private final List<Wall> walls;
    private final double[] misfits;
    private final Interval[] ranges;
    private int initialCount;

    public Survey(Grid grid, double[] initial, List<Wall> walls, double start, double end) {
        this.grid = grid;
        this.initial = initial;
        this.walls = walls;
        this.start = start;
        this.end = end;
        components = initial.length / grid.block().length();
        misfits = new double[components];
        ranges = new Interval[components];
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
            Field field = Field.of(grid, initial, c);
            states.add(stateAt(field.peak(value -> -value), 0));
            states.add(stateAt(field.peak(value -> value), 0));
        }
        initialCount = states.size();
        walls.forEach(this::visit);
        Arrays.setAll(
                ranges,
                c -> states.stream()
                        .map(state -> Interval.of(state.values[c]))
                        .reduce(Interval::hull)
                        .orElseThrow());
    }

    private State stateAt(int node, int sample) {
        double[] values = new double[components];
        Arrays.setAll(values, c -> Field.of(grid, initial, c).at(node));
        return new State(node, start + TIMES[sample % TIMES.length] * (end - start), values);
    }

    /** A condition that is linear in a value pulls it towards where the condition holds with no slope. */
    private void visit(Wall wall) {
        List<State> visited = new ArrayList<>();
        for (int k = 0; k < 7 * TIMES.length; k++) {
            int place = k / TIMES.length;
            double share = (place + 0.5) / 7;
            visited.add(stateAt(
                    grid.layout()
                            .index(Layout.eachAxis(
                                    axis -> wall.nodes.from(axis) + (int) (share * wall.nodes.size(axis)))),
                    k));
        }
        for (Expr residual : wall.residuals.stream()
                .filter(local -> Measure.in(List.of(local)).isEmpty())
                .toList()) {
            Calculus.jets(residual).stream()
                    .filter(jet -> jet.isValue() && Derivatives.isLinear(residual, jet))
                    .reduce((a, b) -> b)
                    .ifPresent(jet -> {
                        ToDoubleFunction<State> change = function(residual.over(Derivatives.partial(residual, jet)));
                        for (State state : visited) {
                            double pull = change.applyAsDouble(state);
                            if (Double.isFinite(pull)) {
                                state.values[jet.component()] -= pull;
                                boolean sudden = state.t == start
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

    /** An expression at a state, with every derivative zero. */
    ToDoubleFunction<State> function(Expr expr) {
        Evaluator evaluator = new Evaluator(grid.localised(expr));
        return state -> evaluator.at(symbol -> symbol instanceof Jet jet
                ? (jet.isValue() ? state.values[jet.component()] : 0)
                : grid.known(symbol, state.node, state.t));
    }

    /** The finite values of an expression at the states, and at mixtures of two. */
    DoubleSummaryStatistics values(Expr expr) {
        return mixtures().mapToDouble(function(expr)).filter(Double::isFinite).summaryStatistics();
    }

    /** Those of the initial values. The others mix values that the solution may never have together. */
    List<State> initialStates() {
        look();
        return states.subList(0, initialCount);
    }

    private Stream<State> mixtures() {
        look();
        return IntStream.range(0, 2 * states.size()).mapToObj(k -> {
            State state = states.get(k / 2);
            State other = states.get(states.size() - 1 - k / 2 * 7 % states.size());
            double share = k % 2 * (k * 0.6180339887498949 % 1);
            return new State(
                    state.node,
                    state.t,
                    IntStream.range(0, components)
                            .mapToDouble(c -> state.values[c] + share * (other.values[c] - state.values[c]))
                            .toArray());
        });
    }

    Interval range(int component) {
        look();
        return ranges[component];
    }

    /** A length over which a component may be expected to vary. */
    double scale(int component) {
        double scale = Math.max(range(component).width(), range(component).magnitude() / 10);
        return scale > 0 ? scale : 1;
    }

    /** Whether a component jumps within the initial values, between them and a condition, or as a condition switches. */
    boolean jumps(int component) {
        double range = range(component).width();
        return misfits[component] > JUMP / 4 * range || jumps(Field.of(grid, initial, component), range);
    }

    private boolean jumps(Field field, double range) {
        Patch values = field.around(axis -> 3);
        return grid.ranks().any(IntStream.range(0, grid.dimensions()).anyMatch(axis -> jumps(values, axis, range)));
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

    /** Whether a known solution has no kink, and the grid resolves it all through the run. */
    public boolean resolves(Expr solution) {
        Field field = new Field(grid, new double[grid.block().length()], 0);
        return Graphs.nodes(List.of(solution)).stream()
                        .noneMatch(node -> node.op().isStep()
                                || EnumSet.of(Op.MIN, Op.MAX, Op.ABS).contains(node.op()))
                && DoubleStream.of(0, 0.5, 1).noneMatch(share -> {
                    grid.sample(solution, start + share * (end - start), field.values(), 0);
                    return jumps(field, field.range().width());
                });
    }

    /** The fastest that a function of the values falls along an axis at the start. */
    double steepestFall(Expr function, int axis) {
        look();
        ToDoubleFunction<State> value = function(function);
        Axis along = grid.axis(axis);
        return states.stream()
                .mapToDouble(state -> {
                    int place = Math.min(along.size() - 2, grid.layout().position(state.node, axis));
                    int node = grid.layout().movedTo(state.node, axis, place);
                    State here = stateAt(node, 0);
                    State next =
                            new State(node, start, stateAt(node + grid.layout().stride(axis), 0).values);
                    return (value.applyAsDouble(here) - value.applyAsDouble(next))
                            / (along.nodes()[place + 1] - along.nodes()[place]);
                })
                .filter(Double::isFinite)
                .max()
                .orElse(0);
    }

    /** Whether any condition changes in time. */
    boolean isDriven() {
        return walls.stream()
                .flatMap(wall -> wall.residuals.stream())
                .anyMatch(residual -> Graphs.contains(residual, Coordinate.T.expr()));
    }
}
