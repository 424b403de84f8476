package org.molten.discretizations.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Side;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Known;
import org.molten.discretizations.problem.Condition;
import org.molten.kernels.Box;
import org.molten.kernels.expr.Evaluator;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Op;

/** The equations and conditions as they were written, with what they say of how large each component can be made. */
public final class Drivers {
    /** The residual that governs a component: its equation, or a condition on a {@code side}. */
    public record Row(
            int component, Expr residual, @Nullable Side side) {}

    /** A row's terms at some magnitudes: its time derivative's coefficient, its own other ones, and what the other components add. */
    public record Balance(double mass, double own, double others) {
        /** How far a term of this size moves the component within a time. */
        public double response(double term, double time) {
            double response = term / (mass / time + own);
            return Double.isFinite(response) ? response : 0;
        }
    }

    /** Data are sampled at this many places. A narrow source that they miss only makes a tolerance tighter. */
    private static final int PLACES = 12;

    private final Sampler sampler;
    private final Grid grid;
    private final List<Row> rows = new ArrayList<>();

    public Drivers(Sampler sampler, List<Expr> equations, List<Condition> conditions) {
        this.sampler = sampler;
        grid = sampler.grid();
        equations.forEach(equation -> rows.add(new Row(rows.size(), grid.localised(equation), null)));
        conditions.forEach(condition -> rows.add(new Row(
                condition.component(),
                condition.side().restrict(grid.localised(condition.residual()), grid),
                condition.side())));
    }

    /** The equations in the order of their components, and then the conditions. */
    public List<Row> rows() {
        return rows;
    }

    public Grid grid() {
        return grid;
    }

    private int node(Row row, int sample) {
        Box box = row.side == null ? grid.box() : row.side.layer(grid, 0);
        // Irrational strides spread the samples over every axis.
        return sampler.node(box, axis -> (sample + 1) * Math.sqrt(new int[] {2, 3, 5}[axis]) % 1);
    }

    /**
     * The terms of a row at one place, with each component at its value in {@code values}. The others each add their {@code changes},
     * which take place within a cell if they are {@code rough}, and otherwise across the domain.
     */
    public Balance balance(Row row, double t, double[] values, double[] changes, boolean rough) {
        Sampler.Point point = new Sampler.Point(node(row, 0), t, values);
        double[] sums = new double[3];
        for (Jet jet : Graphs.symbols(row.residual, Jet.class)) {
            double term = Math.abs(sampler.coefficient(row.residual, jet).applyAsDouble(point));
            for (int axis = 0; axis < grid.dimensions(); axis++) {
                Axis along = grid.axis(axis);
                term *= Math.pow((rough ? along.faces().length : 1) / along.length(), jet.order(axis));
            }
            boolean own = jet.component() == row.component;
            term *= jet.rate() || own ? 1 : changes[jet.component()];
            sums[jet.rate() ? 0 : own ? 1 : 2] += Double.isFinite(term) ? term : 0;
        }
        return new Balance(sums[0], sums[1], sums[2]);
    }

    /**
     * How hard a row's data push the initial values, at the most, over some times. For an equation only what changes in time counts, since
     * a steady term may be balanced by one that has not yet grown.
     */
    public double push(Row row, double[] times) {
        if (row.side == null && !Graphs.contains(row.residual, Coordinate.T.expr())) {
            return 0;
        }
        Evaluator residual = new Evaluator(row.residual);
        return IntStream.range(0, PLACES)
                .map(sample -> node(row, sample))
                .distinct()
                .mapToDouble(node -> {
                    DoubleSummaryStatistics seen = Arrays.stream(residual.along(
                                    Coordinate.T,
                                    times,
                                    symbol -> symbol instanceof Jet jet && !jet.isValue()
                                            ? 0
                                            : sampler.value(symbol, new Sampler.Point(node, 0))))
                            .filter(Double::isFinite)
                            .summaryStatistics();
                    return Math.max(
                            0,
                            row.side == null ? seen.getMax() - seen.getMin() : Math.max(seen.getMax(), -seen.getMin()));
                })
                .max()
                .orElse(0);
    }

    /** Whether these data or the initial values have a wave that is too short for the nodes, so that they might see a longer one. */
    public boolean mayAlias(double t, List<Expr> starts) {
        return Graphs.nodes(Stream.concat(starts.stream(), rows.stream().map(Row::residual))
                        .toList())
                .stream()
                .filter(node ->
                        (node.op() == Op.SIN || node.op() == Op.COS) && Known.maskOf(node) < Coordinate.SOLUTION)
                .anyMatch(wave -> IntStream.range(0, grid.dimensions()).anyMatch(axis -> {
                    Evaluator wavenumber = new Evaluator(Calculus.total(wave.operand(0), Coordinate.axis(axis)));
                    return IntStream.range(0, PLACES)
                            .map(sample -> node(rows.get(0), sample))
                            .anyMatch(node -> Math.abs(wavenumber.at(symbol -> grid.known(symbol, node, t)))
                                            * grid.axis(axis).length()
                                    > Math.PI * grid.axis(axis).size());
                }));
    }
}
