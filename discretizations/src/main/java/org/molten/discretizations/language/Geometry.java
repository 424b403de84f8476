package org.molten.discretizations.language;

import java.util.List;
import org.molten.kernels.expr.Expr;

/**
 * The coordinates that a problem is written in. Inside Molten its axes are x, y and z in this order, and its time rises: if the user's runs
 * {@code backward}, Molten's is the negative of that. A {@code steady} problem has no time. A volume is r^{@code power} times a cell's.
 */
public record Geometry(List<String> axes, int power, boolean backward, boolean steady) {
    public static Geometry cartesian(int dimensions) {
        return new Geometry(Coordinate.letters(dimensions), 0, false, false);
    }

    public int dimensions() {
        return axes.size();
    }

    public boolean isPolar() {
        return axes.contains("theta");
    }

    /** The user's time for Molten's, or the other way round. */
    public double time(double t) {
        return backward ? 0 - t : t;
    }

    /** The user's time, for a message. */
    public String clock(double t) {
        return String.valueOf((float) time(t));
    }

    /** The length of a unit step along an axis. */
    public Expr stride(int axis) {
        return axes.get(axis).equals("theta") ? Coordinate.X.expr() : Expr.ONE;
    }

    /** The area through which a flux along an axis passes, as far as it changes along that axis. */
    Expr area(int axis) {
        return axis == 0 ? Coordinate.X.expr().pow(Expr.of(power)) : Expr.ONE;
    }

    /** The true volume for a unit of each coordinate at r, with the whole turn of any angle that is not an axis. */
    public double volume(double r) {
        return power == 0 ? 1 : power == 2 ? 4 * Math.PI * r * r : isPolar() ? r : 2 * Math.PI * r;
    }
}
