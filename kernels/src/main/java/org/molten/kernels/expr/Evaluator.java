package org.molten.kernels.expr;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/** Evaluates an expression on the host, node by node: for set-up and checks, never in a loop over a grid's points. */
public final class Evaluator {
    private final Expr[] nodes;
    private final int[] operands;
    private final double[] values;

    public Evaluator(Expr root) {
        nodes = Graphs.nodes(List.of(root)).toArray(new Expr[0]);
        operands = new int[3 * nodes.length];
        values = new double[nodes.length];
        Map<Expr, Integer> index = new HashMap<>();
        for (int k = 0; k < nodes.length; k++) {
            index.put(nodes[k], k);
            for (int m = 0; m < nodes[k].operands().size(); m++) {
                operands[3 * k + m] = requireNonNull(index.get(nodes[k].operand(m)));
            }
        }
    }

    public double at(ToDoubleFunction<Object> symbols) {
        for (int k = 0; k < nodes.length; k++) {
            Expr node = nodes[k];
            double first = values[operands[3 * k]];
            values[k] = switch (node.op()) {
                case CONSTANT -> node.value();
                case LEAF -> symbols.applyAsDouble(node.data());
                case LOOKUP -> ((StepFunction) node.data()).at(first);
                default -> node.op().apply(first, values[operands[3 * k + 1]], values[operands[3 * k + 2]]);
            };
        }
        return values[nodes.length - 1];
    }
}
