package org.molten.discretizations.language;

import org.molten.kernels.expr.Expr;

/** A derivative, with the orders of a jet, of a field that is first computed at the nodes. */
public record Nested(Expr field, Jet derivative) {
    public Expr expr() {
        return Expr.leaf(this);
    }
}
