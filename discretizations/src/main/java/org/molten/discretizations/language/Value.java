package org.molten.discretizations.language;

import java.util.List;
import java.util.function.UnaryOperator;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Op;

/** A complex expression, as two real ones. A real value has an imaginary part of exactly zero. */
public record Value(Expr re, Expr im) {
    static final Value ONE = real(Expr.ONE);
    static final Value I = new Value(Expr.ZERO, Expr.ONE);

    public static Value real(Expr re) {
        return new Value(re, Expr.ZERO);
    }

    public boolean isReal() {
        return im.is(0);
    }

    /** The real part, and the imaginary part too if {@code complex}. */
    public List<Expr> parts(boolean complex) {
        return complex ? List.of(re, im) : List.of(re);
    }

    public Value each(UnaryOperator<Expr> operation) {
        return new Value(operation.apply(re), operation.apply(im));
    }

    Value plus(Value other) {
        return new Value(re.plus(other.re), im.plus(other.im));
    }

    public Value minus(Value other) {
        return new Value(re.minus(other.re), im.minus(other.im));
    }

    Value times(Value other) {
        return new Value(
                re.times(other.re).minus(im.times(other.im)), re.times(other.im).plus(im.times(other.re)));
    }

    Value over(Value other) {
        if (other.isReal()) {
            return new Value(re.over(other.re), isReal() ? im : im.over(other.re));
        }
        return times(other.conjugate()).over(real(other.squaredMagnitude()));
    }

    Value conjugate() {
        return new Value(re, im.negate());
    }

    Expr squaredMagnitude() {
        return re.square().plus(im.square());
    }

    Expr magnitude() {
        return isReal() ? re.map(Op.ABS) : squaredMagnitude().map(Op.SQRT);
    }

    Expr angle() {
        return Expr.apply(Op.ATAN2, im, re);
    }

    Value exp() {
        return new Value(im.map(Op.COS), im.map(Op.SIN)).each(re.map(Op.EXP)::times);
    }

    Value log() {
        return new Value(magnitude().map(Op.LOG), angle());
    }

    Value sin() {
        return new Value(re.map(Op.SIN).times(im.map(Op.COSH)), re.map(Op.COS).times(im.map(Op.SINH)));
    }

    Value cos() {
        return new Value(
                re.map(Op.COS).times(im.map(Op.COSH)),
                re.map(Op.SIN).times(im.map(Op.SINH)).negate());
    }

    Value pow(Value exponent) {
        double n = exponent.isReal() && exponent.re.isConstant() ? exponent.re.value() : Double.NaN;
        if (isReal() && exponent.isReal()) {
            // |z|² is smooth where |z| is not.
            boolean squaredRoot = re.op() == Op.SQRT
                    && n % 2 == 0
                    && re.operand(0).op() == Op.ADD
                    && re.operand(0).operands().stream().allMatch(term -> term.equals(squareOfFirstOperand(term)));
            return real(squaredRoot ? re.operand(0).pow(Expr.of(n / 2)) : re.pow(exponent.re));
        }
        if (n != Math.rint(n) || Math.abs(n) > 64) {
            return exponent.times(log()).exp();
        }
        Value product = ONE;
        for (int k = 0; k < Math.abs(n); k++) {
            product = product.times(this);
        }
        return n < 0 ? ONE.over(product) : product;
    }

    private static Expr squareOfFirstOperand(Expr term) {
        return term.operands().isEmpty() ? Expr.ZERO : term.operand(0).square();
    }
}
