package org.molten.kernels;

import org.molten.kernels.expr.Expr;

/** A number that is set before each launch. Kernels may share one. */
public final class Scalar {
    private double value;

    public void set(double chosen) {
        value = chosen;
    }

    public double get() {
        return value;
    }

    public Expr expr() {
        return Expr.leaf(this);
    }
}
