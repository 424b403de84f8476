package org.molten.solver.nonlinear;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Field;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.grid.Patch;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Geometry;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Table;
import org.molten.discretizations.model.Model;
import org.molten.kernels.expr.Evaluator;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.solver.linear.stage.Strategy;

/** Words a failure at time t. Arrays hold the block, and indices are those of the whole grid. On a shared grid, all ranks take part. */
public record Diagnosis(Model model, List<Table> tables, double t) {
    /** A value this large would overflow if it were squared. */
    public static final double OVERFLOWING = 1e150;

    String explain(Newton.Outcome failure, Strategy strategy, double[] residual, int worstCorrection, double[] state) {
        int worst = worst(residual);
        if (!Double.isFinite(at(residual, worst))) {
            return notFinite(residual, state);
        }
        return switch (failure) {
            case NOT_FINITE ->
                "the matrix is singular" + place(worst)
                        + ": check that the equations and conditions determine every unknown";
            case LINEAR_SOLVER_FAILED ->
                "the linear solver (" + strategy.methodName() + " with " + strategy.preconditionerName()
                        + ") did not converge" + place(worst)
                        + ": change [solver], or check that the equations and conditions determine every unknown";
            case DIVERGED, SOLVED ->
                "Newton's method did not converge" + place(worstCorrection)
                        + (switchesWithSolution()
                                ? ": a term may be switching back and forth; smooth it, with tanh for sign or if"
                                : ": check that the solution is unique and does not blow up");
        };
    }

    private boolean switchesWithSolution() {
        return Graphs.nodes(model.residuals()).stream()
                .anyMatch(node -> node.op().isStep() && !Calculus.jets(node).isEmpty());
    }

    /** Why some of the values are not finite, near a state. */
    public String notFinite(double[] values, double[] state) {
        int worst = worst(values);
        if (model.grid().ranks().any(Arrays.stream(state).anyMatch(value -> Math.abs(value) > OVERFLOWING))) {
            return blowUp(worst(state));
        }
        Domains domains = Domains.near(model, t, state, worst);
        return "a value is not finite" + place(worst) + ": "
                + tableMisuse(worst, domains.state())
                        .or(domains::culprit)
                        .orElse(
                                "look for a division by zero, a root or logarithm of a negative number, or a solution that blows up");
    }

    public String blowUp(int index) {
        return "the solution blows up" + place(index)
                + "; check the signs of the sources, or end the run sooner, as with stop_when"
                + (model.grid().dimensions() > 0
                        ? ". If that time changes much with more cells, the grid is too coarse"
                        : "");
    }

    public String place(int index) {
        Geometry geometry = model.grid().geometry();
        return (geometry.steady() ? "" : " at t = " + geometry.clock(t) + ",") + " in " + model.describe(index);
    }

    private double at(double[] values, int index) {
        Layout layout = model.grid().layout();
        return Field.of(model.grid(), values, layout.component(index)).at(layout.inComponent(index, 0));
    }

    /** The first entry that is not finite, or else the largest. */
    public int worst(double[] values) {
        return worst(values, 0, model.components());
    }

    /** The same among the components of one unknown. */
    public int worstOf(int unknown, double[] values) {
        int parts = model.unknowns().parts();
        return worst(values, unknown * parts, (unknown + 1) * parts);
    }

    private int worst(double[] values, int from, int to) {
        DoubleUnaryOperator badness = value -> Double.isNaN(value) ? Double.POSITIVE_INFINITY : Math.abs(value);
        return IntStream.range(from, to)
                .map(c -> model.grid()
                        .layout()
                        .inComponent(Field.of(model.grid(), values, c).peak(badness), c))
                .reduce((a, b) -> badness.applyAsDouble(at(values, b)) > badness.applyAsDouble(at(values, a)) ? b : a)
                .orElseThrow();
    }

    /** Why a report has no value, if a table may be the cause. */
    public Optional<String> outsideTable(Expr report) {
        String likely = null;
        for (Table table : tables) {
            for (Expr argument : table.arguments(Calculus.withInner(List.of(Calculus.expand(report))))) {
                Expr now = Coordinate.T.fix(argument, t);
                if (!now.isConstant()) {
                    likely = "it may read outside the range of the table '" + table.name() + "'; extend the table";
                } else if (!table.covers(now.value())) {
                    return Optional.of(table.complaint(now.value()) + "; extend the table");
                }
            }
        }
        return Optional.ofNullable(likely);
    }

    private Optional<String> tableMisuse(int index, List<Patch> state) {
        Grid grid = model.grid();
        int node = grid.layout().inComponent(index, 0);
        for (Table table : tables) {
            for (Expr argument : table.arguments(model.residuals())) {
                double at = new Evaluator(argument)
                        .at(symbol -> symbol instanceof Jet jet
                                ? (jet.isValue() ? state.get(jet.component()).applyAsDouble(node) : Double.NaN)
                                : grid.known(symbol, node, t));
                if (!Double.isNaN(at) && !table.covers(at)) {
                    return Optional.of(table.complaint(at) + "; extend the table");
                }
                if (!Calculus.jets(argument).isEmpty()) {
                    return Optional.of("the solution may have left the range of the table '" + table.name()
                            + "'; extend the table");
                }
            }
        }
        return Optional.empty();
    }
}
