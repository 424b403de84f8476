package org.molten.discretizations.language;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/** The independent variables. */
public enum Coordinate implements Known {
    X(0),
    Y(1),
    Z(2),
    T(3);

    /** The bit of a {@link Known#mask} that stands for the solution. */
    public static final int SOLUTION = 16;

    private static final List<Coordinate> AXES = List.of(X, Y, Z);

    private final int index;

    Coordinate(int index) {
        this.index = index;
    }

    public static Coordinate axis(int axis) {
        return AXES.get(axis);
    }

    /** The letters of the first few axes. */
    public static List<String> letters(int dimensions) {
        return AXES.subList(0, dimensions).stream().map(Coordinate::letter).toList();
    }

    /** The number of its axis; that of t follows them. */
    public int index() {
        return index;
    }

    public String letter() {
        return name().toLowerCase(Locale.ROOT);
    }

    public Expr expr() {
        return Expr.leaf(this);
    }

    @Override
    public int mask() {
        return 1 << index;
    }

    /** The expression with a number in this coordinate's place. */
    public Expr fix(Expr expr, double value) {
        return Graphs.replace(expr, Map.of(expr(), Expr.of(value)));
    }
}
