package org.molten.kernels.expr;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Folds constants and drops neutral elements as a node is built. It never reorders floating-point sums. */
final class Simplifier {
    private Simplifier() {}

    static Expr build(Op op, List<Expr> operands) {
        Expr a = operands.get(0);
        Expr b = operands.get(Math.min(1, operands.size() - 1));
        Expr c = operands.get(operands.size() - 1);
        if (a.isConstant() && b.isConstant() && c.isConstant()) {
            return Expr.of(op.apply(a.value(), b.value(), c.value()));
        }
        Expr simpler = switch (op) {
            case ADD -> sum(a, b);
            case SUBTRACT -> difference(a, b);
            case MULTIPLY -> product(a, b);
            case DIVIDE -> a.is(0) || b.is(1) ? a : null;
            case NEGATE -> a.op() == Op.NEGATE ? a.operand(0) : null;
            case SELECT -> choice(a, b, c);
            default -> null;
        };
        return simpler != null ? simpler : Expr.node(op, operands, "");
    }

    private static @Nullable Expr sum(Expr a, Expr b) {
        if (a.is(0) || b.is(0)) {
            return a.is(0) ? b : a;
        }
        return b.op() == Op.NEGATE ? a.minus(b.operand(0)) : null;
    }

    private static @Nullable Expr difference(Expr a, Expr b) {
        if (a.equals(b)) {
            return Expr.ZERO;
        }
        if (a.is(0) || b.is(0)) {
            return b.is(0) ? a : b.negate();
        }
        return b.op() == Op.NEGATE ? a.plus(b.operand(0)) : null;
    }

    private static @Nullable Expr product(Expr a, Expr b) {
        if (b.isConstant()) {
            return b.times(a);
        }
        if (a.is(0) || a.is(1)) {
            return a.is(0) ? a : b;
        }
        return a.is(-1) ? b.negate() : null;
    }

    private static @Nullable Expr choice(Expr test, Expr ifTrue, Expr ifFalse) {
        if (test.isConstant()) {
            return test.is(0) ? ifFalse : Double.isNaN(test.value()) ? test : ifTrue;
        }
        return ifTrue.equals(ifFalse) ? ifTrue : null;
    }
}
