package org.molten.discretizations.language;

import org.molten.kernels.expr.Expr;

/** A derivative of one real component of the solution: dx times in x, dy times in y, and once in t if rate. */
public record Jet(int component, int dx, int dy, boolean rate) {
    public static Jet of(int component) {
        return new Jet(component, 0, 0, false);
    }

    public static Jet rateOf(int component) {
        return new Jet(component, 0, 0, true);
    }

    public int order(int axis) {
        return axis == 0 ? dx : dy;
    }

    public Jet along(int axis, int times) {
        return new Jet(component, axis == 0 ? dx + times : dx, axis == 1 ? dy + times : dy, rate);
    }

    public Expr expr() {
        return Expr.leaf(this);
    }
}
