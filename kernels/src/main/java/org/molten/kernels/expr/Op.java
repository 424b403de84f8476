package org.molten.kernels.expr;

import java.util.List;
import org.hipparchus.special.Erf;
import org.hipparchus.util.FastMath;

/** The operations of an expression. Truth values are 1 and 0, or NaN where the truth depends on a NaN. */
public enum Op {
    CONSTANT(""),
    LEAF(""),
    LOOKUP(""),
    ADD("$0 + $1"),
    SUBTRACT("$0 - $1"),
    MULTIPLY("$0 * $1"),
    DIVIDE("$0 / $1"),
    NEGATE("-$0"),
    ABS("fabs($0)"),
    SQRT("sqrt($0)"),
    // C's fmin and fmax would hide a NaN.
    MIN("$0 < $1 || $0 != $0 ? $0 : $1"),
    MAX("$0 > $1 || $0 != $0 ? $0 : $1"),
    LESS("$0 < $1 ? 1.0 : $0 >= $1 ? 0.0 : NAN"),
    LESS_EQUAL("$0 <= $1 ? 1.0 : $0 > $1 ? 0.0 : NAN"),
    EQUAL("$0 == $1 ? 1.0 : $0 < $1 || $0 > $1 ? 0.0 : NAN"),
    /** False if either operand is, whatever the other: so one may guard the other's domain. */
    AND("$0 == 0.0 || $1 == 0.0 ? 0.0 : $0 == $0 && $1 == $1 ? 1.0 : NAN"),
    SELECT("$0 == 0.0 ? $2 : $0 == $0 ? $1 : NAN"),
    /** Its operand if that is finite, and otherwise 0. */
    FINITE("fabs($0) < INFINITY ? $0 : 0.0"),
    FLOOR("floor($0)"),
    POW("pow($0, $1)"),
    ATAN2("atan2($0, $1)"),
    EXP("exp($0)"),
    LOG("log($0)"),
    SIN("sin($0)"),
    COS("cos($0)"),
    TAN("tan($0)"),
    ASIN("asin($0)"),
    ACOS("acos($0)"),
    ATAN("atan($0)"),
    SINH("sinh($0)"),
    COSH("cosh($0)"),
    TANH("tanh($0)"),
    ASINH("asinh($0)"),
    ACOSH("acosh($0)"),
    ATANH("atanh($0)"),
    ERF("erf($0)"),
    ERFC("erfc($0)");

    private final String template;

    Op(String template) {
        this.template = template;
    }

    public int arity() {
        return template.contains("$2") ? 3 : template.contains("$1") ? 2 : 1;
    }

    /** This operation on the named operands, in the common subset of Java and C. */
    public String source(List<String> operands) {
        String text = template;
        for (int k = 0; k < operands.size(); k++) {
            text = text.replace("$" + k, operands.get(k));
        }
        return text;
    }

    /** Whether it costs many times what arithmetic does. */
    public boolean isCostly() {
        return this == LOOKUP || compareTo(FLOOR) >= 0;
    }

    /** Its value; operands that it does not have are ignored. */
    public double apply(double a, double b, double c) {
        return switch (this) {
            case CONSTANT, LEAF, LOOKUP -> throw new IllegalStateException(this + " needs its node's data");
            case ADD -> a + b;
            case SUBTRACT -> a - b;
            case MULTIPLY -> a * b;
            case DIVIDE -> a / b;
            case NEGATE -> -a;
            case ABS -> Math.abs(a);
            case SQRT -> Math.sqrt(a);
            case MIN -> Math.min(a, b);
            case MAX -> Math.max(a, b);
            case LESS -> a < b ? 1 : a >= b ? 0 : Double.NaN;
            case LESS_EQUAL -> a <= b ? 1 : a > b ? 0 : Double.NaN;
            case EQUAL -> a == b ? 1 : a < b || a > b ? 0 : Double.NaN;
            case AND -> a == 0 || b == 0 ? 0 : Double.isNaN(a) || Double.isNaN(b) ? Double.NaN : 1;
            case SELECT -> a == 0 ? c : Double.isNaN(a) ? a : b;
            case FINITE -> Double.isFinite(a) ? a : 0;
            case FLOOR -> Math.floor(a);
            case POW -> Math.pow(a, b);
            case ATAN2 -> Math.atan2(a, b);
            case EXP -> Math.exp(a);
            case LOG -> Math.log(a);
            case SIN -> Math.sin(a);
            case COS -> Math.cos(a);
            case TAN -> Math.tan(a);
            case ASIN -> Math.asin(a);
            case ACOS -> Math.acos(a);
            case ATAN -> Math.atan(a);
            case SINH -> Math.sinh(a);
            case COSH -> Math.cosh(a);
            case TANH -> Math.tanh(a);
            case ASINH -> FastMath.asinh(a);
            case ACOSH -> FastMath.acosh(a);
            case ATANH -> FastMath.atanh(a);
            case ERF -> Double.isNaN(a) ? a : Erf.erf(a);
            case ERFC -> Double.isNaN(a) ? a : Erf.erfc(a);
        };
    }

    /** Whether its value changes only by jumps. */
    public boolean isStep() {
        return this == LESS || this == LESS_EQUAL || this == FLOOR;
    }
}
