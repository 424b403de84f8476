package org.molten.discretizations.operator;

import java.util.HashMap;
import java.util.Map;
import org.molten.kernels.Scalar;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/** Makes arguments of one kernel's numbers, so that another grid size or parameter value needs no new kernel. */
final class Constants {
    /** A GPU limits the size of a kernel's arguments. */
    private static final int MOST = 48;

    private final Map<Expr, Expr> lifted = new HashMap<>();

    Expr lift(Expr root) {
        return Graphs.rewrite(root, (node, operands) -> node.isConstant() ? argument(node) : node.with(operands));
    }

    private Expr argument(Expr constant) {
        if (constant.is(0) || constant.is(1) || (lifted.size() >= MOST && !lifted.containsKey(constant))) {
            return constant;
        }
        return lifted.computeIfAbsent(
                constant, unused -> Scalar.of(constant.value()).expr());
    }
}
