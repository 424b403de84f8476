package org.molten.discretizations.language;

import java.util.Locale;
import org.molten.kernels.expr.Expr;

/** The independent variables. The ordinals of X and Y are the numbers of their axes. */
public enum Coordinate {
    X,
    Y,
    T;

    public static Coordinate axis(int axis) {
        return axis == 0 ? X : Y;
    }

    /** 0 for x, 1 for y, 2 for t. */
    public int index() {
        return this == X ? 0 : this == Y ? 1 : 2;
    }

    public String letter() {
        return name().toLowerCase(Locale.ROOT);
    }

    public Expr expr() {
        return Expr.leaf(this);
    }
}
