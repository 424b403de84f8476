package org.molten.kernels;

import org.molten.kernels.expr.Expr;

/** A number that is set before each launch. Kernels may share one. */
public final class Scalar {
    private double value;

    public static Scalar of(double value) {
        Scalar scalar = new Scalar();
        scalar.set(value);
        return scalar;
    }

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
