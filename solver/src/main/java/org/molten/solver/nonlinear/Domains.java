package org.molten.solver.nonlinear;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Field;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.GridFunctions;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.grid.Patch;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Printer;
import org.molten.discretizations.model.Model;
import org.molten.kernels.Box;
import org.molten.kernels.expr.Evaluator;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Op;

/** Finds the function whose argument has left its domain, or has come nearest to the edge, in a box of nodes. */
record Domains(Model model, double t, Box near, List<Patch> state) {
    /** An argument, and how far inside its domain it is. */
    private record Use(Expr function, Expr argument, double value, double margin) {}

    /** A stencil spreads a bad value over this many nodes to each side. */
    private static final int REACH = 4;

    /** For the nodes around one entry of the solution. Derivatives there read two nodes further. */
    static Domains near(Model model, double t, double[] state, int index) {
        Grid grid = model.grid();
        Box near = grid.box();
        for (int axis = 0; axis < Box.AXES; axis++) {
            int position = grid.layout().position(index, axis);
            near = near.within(axis, position - REACH, position + REACH + 1);
        }
        Box read = near.grown(0, 2).grown(1, 2).grown(2, 2);
        return new Domains(
                model,
                t,
                near,
                IntStream.range(0, model.components())
                        .mapToObj(c -> Field.of(grid, state, c).over(read))
                        .toList());
    }

    /** The function and its argument, in words. */
    Optional<String> culprit() {
        Grid grid = model.grid();
        Layout layout = grid.layout();
        List<Use> uses = new ArrayList<>();
        for (Expr node : Graphs.nodes(model.residuals())) {
            Optional<DoubleUnaryOperator> margin = margin(node);
            Expr argument = margin.isEmpty() ? node : node.operand(node.op() == Op.DIVIDE ? 1 : 0);
            if (margin.isPresent() && !argument.isConstant()) {
                Evaluator evaluator = new Evaluator(argument);
                layout.forEach(near, at -> {
                    double value = evaluator.at(
                            symbol -> symbol instanceof Jet jet ? jet(jet, at) : grid.known(symbol, at, t));
                    uses.add(new Use(node, argument, value, margin.get().applyAsDouble(value)));
                });
            }
        }
        Printer printer = new Printer(model.unknowns()::nameOf, grid.geometry());
        return uses.stream()
                .filter(use -> Double.isFinite(use.margin))
                .min(Comparator.comparingDouble(Use::margin))
                .map(use -> printer.text(use.function)
                        + (use.margin < 0 ? " is outside its domain, with " : " leaves its domain near ")
                        + printer.text(use.argument) + " = " + (float) use.value + "; guard it, as in "
                        + (use.function.op() == Op.DIVIDE ? "if(u == 0, 0, 1/u)" : "sqrt(max(u, 0))")
                        + ", or end the run with stop_when");
    }

    /** A quotient is suspect only at its pole, since a step seldom lands there. */
    private static Optional<DoubleUnaryOperator> margin(Expr node) {
        return Optional.ofNullable(
                switch (node.op()) {
                    case SQRT, LOG -> value -> value;
                    case POW ->
                        node.operand(1).isConstant()
                                        && node.operand(1).value()
                                                == Math.rint(node.operand(1).value())
                                ? null
                                : value -> value;
                    case ASIN, ACOS, ATANH -> value -> 1 - Math.abs(value);
                    case ACOSH -> value -> value - 1;
                    case DIVIDE -> value -> value == 0 ? 0 : Double.NaN;
                    default -> null;
                });
    }

    private double jet(Jet jet, int node) {
        Patch values = state.get(jet.component());
        return jet.isValue()
                ? values.applyAsDouble(node)
                : jet.order() == 1 && !jet.rate()
                        ? new GridFunctions(model.grid(), 2)
                                .derivative(values, jet.orders().indexOf(1))
                                .applyAsDouble(node)
                        : Double.NaN;
    }
}
