package org.molten.kernels.expr;

/** The closed interval between two numbers. Rounding is not directed: it serves searches, not proofs. */
public record Interval(double low, double high) {
    public static final Interval ALL = new Interval(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    private static final Interval EITHER = new Interval(0, 1);

    public static Interval of(double point) {
        return new Interval(point, point);
    }

    /** The interval between two numbers in either order. A NaN could stand for anything. */
    public static Interval between(double a, double b) {
        return Double.isNaN(a) || Double.isNaN(b) ? ALL : new Interval(Math.min(a, b), Math.max(a, b));
    }

    public double width() {
        return high == low ? 0 : high - low;
    }

    public double middle() {
        return low + (high - low) / 2;
    }

    public double magnitude() {
        return Math.max(-low, high);
    }

    public boolean contains(double value) {
        return low <= value && value <= high;
    }

    public Interval hull(Interval other) {
        return new Interval(Math.min(low, other.low), Math.max(high, other.high));
    }

    /** Bounds on a node's value, given those on its operands. Where a function is undefined, it takes no value. */
    static Interval of(Expr node, Interval a, Interval b, Interval c) {
        Op op = node.op();
        return switch (op) {
            case CONSTANT, LEAF -> of(node.value());
            case LOOKUP -> ((StepFunction) node.data()).over(a);
            case ADD, MIN, MAX -> between(op.apply(a.low, b.low, 0), op.apply(a.high, b.high, 0));
            case SUBTRACT -> between(a.low - b.high, a.high - b.low);
            case MULTIPLY -> node.operand(0).equals(node.operand(1)) ? a.abs().times(a.abs()) : a.times(b);
            case DIVIDE -> a.times(b.reciprocal());
            case ABS -> a.abs();
            case COSH -> a.abs().through(op);
            case SQRT, LOG -> a.within(0, Double.POSITIVE_INFINITY).through(op);
            case ACOSH -> a.within(1, Double.POSITIVE_INFINITY).through(op);
            case ASIN, ACOS, ATANH -> a.within(-1, 1).through(op);
            case LESS, LESS_EQUAL -> between(op.apply(a.high, b.low, 0), op.apply(a.low, b.high, 0));
            case EQUAL -> a.high < b.low || b.high < a.low ? of(0) : a.hull(b).width() == 0 ? of(1) : EITHER;
            case AND -> a.truth().times(b.truth());
            case SELECT -> a.truth().low == 1 ? b : a.truth().high == 0 ? c : b.hull(c);
            case FINITE -> Double.isFinite(a.magnitude()) ? a : a.hull(of(0));
            case POW -> a.pow(b);
            case ATAN2 -> a.angleWith(b);
            case SIN -> a.wave(op, Math.PI / 2);
            case COS -> a.wave(op, 0);
            case TAN -> a.meets(Math.PI / 2, Math.PI) ? ALL : a.through(op);
            case NEGATE, FLOOR, EXP, ATAN, SINH, TANH, ASINH, ERF, ERFC -> a.through(op);
        };
    }

    private Interval through(Op monotone) {
        return between(monotone.apply(low, 0, 0), monotone.apply(high, 0, 0));
    }

    private Interval within(double least, double most) {
        return new Interval(Math.max(least, Math.min(most, low)), Math.max(least, Math.min(most, high)));
    }

    private Interval abs() {
        return new Interval(Math.max(0, Math.max(low, -high)), magnitude());
    }

    private Interval truth() {
        return new Interval(contains(0) ? 0 : 1, magnitude() == 0 ? 0 : 1);
    }

    private Interval times(Interval other) {
        return between(product(low, other.low), product(high, other.high))
                .hull(between(product(low, other.high), product(high, other.low)));
    }

    /** An infinite bound stands for a finite number, so its product with 0 is 0. */
    private static double product(double a, double b) {
        return a == 0 || b == 0 ? 0 : a * b;
    }

    private Interval reciprocal() {
        return low < 0 && high > 0 ? ALL : between(1 / (low + 0.0), high == 0 ? Double.NEGATIVE_INFINITY : 1 / high);
    }

    private Interval pow(Interval exponent) {
        boolean whole = exponent.width() == 0 && exponent.low == Math.rint(exponent.low);
        Interval base = whole ? abs() : within(0, Double.POSITIVE_INFINITY);
        Interval size = between(Math.pow(base.low, exponent.low), Math.pow(base.high, exponent.high))
                .hull(between(Math.pow(base.low, exponent.high), Math.pow(base.high, exponent.low)));
        return whole && exponent.low % 2 != 0 && low < 0 ? size.hull(size.through(Op.NEGATE)) : size;
    }

    /** Away from the negative axis, where the angle jumps, a box's extreme angles are at its corners. */
    private Interval angleWith(Interval x) {
        return x.low <= 0 && contains(0)
                ? new Interval(-Math.PI, Math.PI)
                : between(Math.atan2(low, x.low), Math.atan2(high, x.high))
                        .hull(between(Math.atan2(low, x.high), Math.atan2(high, x.low)));
    }

    private Interval wave(Op op, double crest) {
        Interval ends = through(op);
        return new Interval(
                meets(crest + Math.PI, 2 * Math.PI) ? -1 : ends.low, meets(crest, 2 * Math.PI) ? 1 : ends.high);
    }

    private boolean meets(double point, double period) {
        return Math.floor((high - point) / period) >= Math.ceil((low - point) / period);
    }
}
