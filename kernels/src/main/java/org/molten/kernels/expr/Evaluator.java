package org.molten.kernels.expr;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/** Evaluates an expression on the host, node by node: for set-up and checks, never in the time loop. */
public final class Evaluator {
    private final Expr[] nodes;
    private final int[] operands;
    private final double[] values;
    private final double[][] lines;
    private final Interval[] bounds;

    public Evaluator(Expr root) {
        nodes = Graphs.nodes(List.of(root)).toArray(new Expr[0]);
        operands = new int[3 * nodes.length];
        values = new double[nodes.length];
        lines = new double[nodes.length][0];
        bounds = new Interval[nodes.length];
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
            values[k] = node.op() == Op.LEAF
                    ? symbols.applyAsDouble(node.data())
                    : apply(node, values[operands[3 * k]], values[operands[3 * k + 1]], values[operands[3 * k + 2]]);
        }
        return values[nodes.length - 1];
    }

    /** Bounds on the value, given bounds on the symbols. They are tight if no symbol occurs twice, other than in a square. */
    public Interval over(Function<Object, Interval> symbols) {
        for (int k = 0; k < nodes.length; k++) {
            Expr node = nodes[k];
            bounds[k] = node.op() == Op.LEAF
                    ? symbols.apply(node.data())
                    : Interval.of(
                            node, bounds[operands[3 * k]], bounds[operands[3 * k + 1]], bounds[operands[3 * k + 2]]);
        }
        return bounds[nodes.length - 1];
    }

    /**
     * The values as one symbol runs through {@code points}. What does not depend on it is evaluated once, and what has not
     * changed since the last call is not evaluated again. So neither the points nor the result may be altered.
     */
    public double[] along(Object running, double[] points, ToDoubleFunction<Object> others) {
        boolean[] changed = new boolean[nodes.length];
        for (int k = 0; k < nodes.length; k++) {
            Expr node = nodes[k];
            double[] old = lines[k];
            int last = 3 * k + node.operands().size() - 1;
            if (node.op() == Op.LEAF && node.data().equals(running)) {
                lines[k] = points;
            } else if (last < 3 * k) {
                double[] single = {node.isConstant() ? node.value() : others.applyAsDouble(node.data())};
                lines[k] = Arrays.equals(old, single) ? old : single;
            } else {
                int middle = operands[Math.min(3 * k + 1, last)];
                if (changed[operands[3 * k]] || changed[middle] || changed[operands[last]]) {
                    lines[k] = apply(node, lines[operands[3 * k]], lines[middle], lines[operands[last]]);
                }
            }
            changed[k] = lines[k] != old;
        }
        double[] result = lines[nodes.length - 1];
        if (result.length == points.length) {
            return result;
        }
        double[] uniform = new double[points.length];
        Arrays.fill(uniform, result[0]);
        return uniform;
    }

    /** An operand of length 1 stands for every point. */
    private static double[] apply(Expr node, double[] a, double[] b, double[] c) {
        double[] line = new double[Math.max(a.length, Math.max(b.length, c.length))];
        int stepA = a.length > 1 ? 1 : 0;
        int stepB = b.length > 1 ? 1 : 0;
        // Most nodes are of these two kinds, and this code is often done before the JIT has optimised it.
        boolean product = node.op() == Op.MULTIPLY;
        boolean sum = node.op() == Op.ADD;
        for (int i = 0; i < line.length; i++) {
            double x = a[stepA * i];
            double y = b[stepB * i];
            line[i] = product ? x * y : sum ? x + y : apply(node, x, y, c[c.length > 1 ? i : 0]);
        }
        return line;
    }

    private static double apply(Expr node, double a, double b, double c) {
        return switch (node.op()) {
            case CONSTANT -> node.value();
            case LOOKUP -> ((StepFunction) node.data()).at(a);
            default -> node.op().apply(a, b, c);
        };
    }
}
