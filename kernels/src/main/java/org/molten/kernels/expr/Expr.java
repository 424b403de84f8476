package org.molten.kernels.expr;

import java.lang.ref.WeakReference;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/** An immutable expression. Equal expressions are one object, so common subexpressions are shared. */
public final class Expr {
    private static final Map<Expr, WeakReference<Expr>> INTERNED = new WeakHashMap<>();
    private static final int LARGEST_UNROLLED_POWER = 32;

    public static final Expr ZERO = of(0);
    public static final Expr ONE = of(1);

    private final Op op;
    private final List<Expr> operands;
    private final Object data;
    private final int hash;

    private Expr(Op op, List<Expr> operands, Object data) {
        this.op = op;
        this.operands = operands;
        this.data = data;
        int mixed = ((op.name().hashCode() * 31 + operands.hashCode()) * 31 + data.hashCode()) * 0x9E3779B1;
        this.hash = mixed ^ (mixed >>> 15);
    }

    static Expr node(Op op, List<Expr> operands, Object data) {
        Expr fresh = new Expr(op, operands, data);
        synchronized (INTERNED) {
            WeakReference<Expr> reference = INTERNED.get(fresh);
            Expr known = reference == null ? null : reference.get();
            if (known != null) {
                return known;
            }
            INTERNED.put(fresh, new WeakReference<>(fresh));
            return fresh;
        }
    }

    public static Expr of(double value) {
        return node(Op.CONSTANT, List.of(), value + 0.0);
    }

    /** A variable; {@code symbol} says which, and is compared by {@code equals}. */
    public static Expr leaf(Object symbol) {
        return node(Op.LEAF, List.of(), symbol);
    }

    public static Expr lookup(StepFunction function, Expr argument) {
        return argument.isConstant() ? of(function.at(argument.value())) : node(Op.LOOKUP, List.of(argument), function);
    }

    public static Expr apply(Op op, Expr... operands) {
        return Simplifier.build(op, List.of(operands));
    }

    /** A balanced sum, whose depth stays small however many terms it has. */
    public static Expr sum(List<Expr> terms) {
        int count = terms.size();
        if (count <= 1) {
            return count == 0 ? ZERO : terms.get(0);
        }
        return sum(terms.subList(0, count / 2)).plus(sum(terms.subList(count / 2, count)));
    }

    public Op op() {
        return op;
    }

    public List<Expr> operands() {
        return operands;
    }

    public Expr operand(int index) {
        return operands.get(index);
    }

    /** The symbol of a leaf, the function of a lookup, or the value of a constant. */
    public Object data() {
        return data;
    }

    public boolean isConstant() {
        return op == Op.CONSTANT;
    }

    public double value() {
        return (Double) data;
    }

    public boolean is(double constant) {
        return isConstant() && value() == constant;
    }

    public Expr plus(Expr other) {
        return apply(Op.ADD, this, other);
    }

    public Expr minus(Expr other) {
        return apply(Op.SUBTRACT, this, other);
    }

    public Expr times(Expr other) {
        return apply(Op.MULTIPLY, this, other);
    }

    public Expr times(double factor) {
        return of(factor).times(this);
    }

    public Expr over(Expr other) {
        return apply(Op.DIVIDE, this, other);
    }

    public Expr negate() {
        return map(Op.NEGATE);
    }

    public Expr abs() {
        return map(Op.ABS);
    }

    public Expr max(Expr other) {
        return apply(Op.MAX, this, other);
    }

    public Expr square() {
        return times(this);
    }

    public Expr map(Op function) {
        return apply(function, this);
    }

    public Expr less(Expr other) {
        return apply(Op.LESS, this, other);
    }

    public Expr select(Expr ifTrue, Expr ifFalse) {
        return apply(Op.SELECT, this, ifTrue, ifFalse);
    }

    public Expr sign() {
        return ZERO.less(this).minus(less(ZERO));
    }

    /** A power; small whole exponents become products. */
    public Expr pow(Expr exponent) {
        if (exponent.is(0.5)) {
            return map(Op.SQRT);
        }
        double n = exponent.isConstant() ? exponent.value() : Double.NaN;
        if (isConstant() || n != Math.rint(n) || Math.abs(n) > LARGEST_UNROLLED_POWER) {
            return apply(Op.POW, this, exponent);
        }
        if (n <= 0) {
            return n == 0 ? ONE : ONE.over(pow(of(-n)));
        }
        return pow(of(Math.floor(n / 2))).square().times(n % 2 == 1 ? this : ONE);
    }

    /** The same operation on other operands. */
    public Expr with(List<Expr> replacements) {
        if (replacements.equals(operands)) {
            return this;
        }
        return op == Op.LOOKUP ? lookup((StepFunction) data, replacements.get(0)) : Simplifier.build(op, replacements);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Expr that
                && hash == that.hash
                && op == that.op
                && data.equals(that.data)
                && operands.equals(that.operands);
    }

    @Override
    public int hashCode() {
        return hash;
    }
}
