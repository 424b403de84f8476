package org.molten.discretizations.language;

import java.util.List;
import java.util.Locale;
import org.molten.kernels.expr.Expr;

/**
 * The coordinates that a problem is written in. Inside Molten its axes are x, y and z in this order, and its time rises: if the user's runs
 * {@code backward}, Molten's is the negative of that, and it is 0 at the user's {@code origin}. A {@code steady} problem has no time. A volume is r^{@code power} times a cell's.
 */
public record Geometry(List<String> axes, int power, boolean backward, boolean steady, double origin) {
    public Geometry(List<String> axes, int power, boolean backward, boolean steady) {
        this(axes, power, backward, steady, 0);
    }

    public static Geometry cartesian(int dimensions) {
        return new Geometry(Coordinate.letters(dimensions), 0, false, false);
    }

    public int dimensions() {
        return axes.size();
    }

    public boolean isPolar() {
        return axes.contains("theta");
    }

    /** The user's time for Molten's. */
    public double time(double t) {
        return backward ? origin - t : origin + t;
    }

    /** Molten's time for the user's. */
    public double internal(double time) {
        return backward ? origin - time : time - origin;
    }

    /** The rate of the user's time by Molten's. */
    public int direction() {
        return backward ? -1 : 1;
    }

    /** The user's time, for a message. */
    public String clock(double t) {
        return origin == 0 ? String.valueOf((float) time(t)) : String.format(Locale.ROOT, "%.3f", time(t));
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
