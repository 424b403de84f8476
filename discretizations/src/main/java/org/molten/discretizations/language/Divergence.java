package org.molten.discretizations.language;

import org.molten.kernels.expr.Expr;

/** The derivative of a flux along an axis, kept whole so that it can be discretised conservatively. */
public record Divergence(int axis, Expr flux) {
    public Expr expr() {
        return Expr.leaf(this);
    }
}
