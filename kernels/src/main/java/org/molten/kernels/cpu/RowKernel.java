package org.molten.kernels.cpu;

import org.molten.kernels.expr.Op;

/** The base of generated classes. It gives them C's names for the mathematical functions. */
public abstract class RowKernel {
    public static final double NAN = Double.NaN;
    public static final double INFINITY = Double.POSITIVE_INFINITY;

    /** The arguments of one thread. A kernel writes only its terms here: threads that write near each other stall. */
    public static final class Frame {
        public final Object[] arrays;
        public final double[] scalars;

        /** Two strides and a base for each row offset. */
        public final int[] offsets;

        public final int[] ints;

        /** For each reduction, a running total for each i from the origin on. */
        public final double[][] terms;

        Frame(Object[] arrays, double[] scalars, int[] offsets, int[] ints, double[][] terms) {
            this.arrays = arrays;
            this.scalars = scalars;
            this.offsets = offsets;
            this.ints = ints;
            this.terms = terms;
        }
    }

    /** Does points of row (j, k), starting at {@code from}, and returns the first that it left undone. */
    public abstract int run(Frame frame, int j, int k, int origin, int from, int to);

    public static int min(int a, int b) {
        return Math.min(a, b);
    }

    public static int max(int a, int b) {
        return Math.max(a, b);
    }

    public static double fabs(double a) {
        return Math.abs(a);
    }

    public static double sqrt(double a) {
        return Math.sqrt(a);
    }

    public static double floor(double a) {
        return Math.floor(a);
    }

    public static double pow(double a, double b) {
        return Math.pow(a, b);
    }

    public static double atan2(double a, double b) {
        return Math.atan2(a, b);
    }

    public static double exp(double a) {
        return Math.exp(a);
    }

    public static double log(double a) {
        return Math.log(a);
    }

    public static double sin(double a) {
        return Math.sin(a);
    }

    public static double cos(double a) {
        return Math.cos(a);
    }

    public static double tan(double a) {
        return Math.tan(a);
    }

    public static double asin(double a) {
        return Math.asin(a);
    }

    public static double acos(double a) {
        return Math.acos(a);
    }

    public static double atan(double a) {
        return Math.atan(a);
    }

    public static double sinh(double a) {
        return Math.sinh(a);
    }

    public static double cosh(double a) {
        return Math.cosh(a);
    }

    public static double tanh(double a) {
        return Math.tanh(a);
    }

    public static double asinh(double a) {
        return Op.ASINH.apply(a, 0, 0);
    }

    public static double acosh(double a) {
        return Op.ACOSH.apply(a, 0, 0);
    }

    public static double atanh(double a) {
        return Op.ATANH.apply(a, 0, 0);
    }

    public static double erf(double a) {
        return Op.ERF.apply(a, 0, 0);
    }

    public static double erfc(double a) {
        return Op.ERFC.apply(a, 0, 0);
    }
}
