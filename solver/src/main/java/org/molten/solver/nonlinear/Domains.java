package org.molten.solver.nonlinear;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.GridFunctions;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Printer;
import org.molten.discretizations.model.Model;
import org.molten.kernels.Box;
import org.molten.kernels.expr.Evaluator;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Op;

/** Finds the function whose argument has left its domain, or has come nearest to the edge. */
record Domains(Model model, double t, double[] state) {
    /** An argument, and how far inside its domain it is. */
    private record Use(Expr function, Expr argument, double value, double margin) {}

    /** A stencil spreads a bad value over this many nodes to each side. */
    private static final int REACH = 4;

    /** The function and its argument near one entry of the solution, in words. */
    Optional<String> culprit(int index) {
        Grid grid = model.grid();
        Layout layout = grid.layout();
        Box near = grid.box();
        for (int axis = 0; axis < Box.AXES; axis++) {
            near = near.within(axis, layout.position(index, axis) - REACH, layout.position(index, axis) + REACH + 1);
        }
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
        Layout layout = model.grid().layout();
        return jet.isValue()
                ? state[layout.inComponent(node, jet.component())]
                : jet.order() == 1 && !jet.rate()
                        ? new GridFunctions(model.grid(), 2)
                                .derivative(
                                        state,
                                        layout.inComponent(0, jet.component()),
                                        jet.orders().indexOf(1))
                                .applyAsDouble(node)
                        : Double.NaN;
    }
}
