package org.molten.discretizations.operator;

import org.jspecify.annotations.Nullable;
import org.molten.discretizations.grid.Stencil;
import org.molten.kernels.Element;
import org.molten.kernels.expr.Expr;

/** A stencil applied to a field, or with no stencil the field's own value. */
record Sample(Element field, @Nullable Stencil stencil) {
    Expr expr() {
        return Expr.leaf(this);
    }
}
