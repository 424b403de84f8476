package org.molten.discretizations.language;

import org.molten.kernels.expr.Expr;

/** Dirac's delta of an expression in the coordinates. */
public record Delta(Expr argument) implements Known {
    @Override
    public int mask() {
        return Known.maskOf(argument);
    }
}
