package org.molten.discretizations.language;

import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Op;

/** The built-in functions and operators. Each throws an {@link IllegalArgumentException} that says what is wrong. */
final class Functions {
    private static final Map<String, UnaryOperator<Expr>> REAL = realFunctions();
    private static final Map<String, UnaryOperator<Value>> COMPLEX = complexFunctions();
    private static final Map<String, BinaryOperator<Expr>> REAL_BINARY = Map.ofEntries(
            Map.entry("<", Expr::less),
            Map.entry(">", (a, b) -> b.less(a)),
            Map.entry("<=", (a, b) -> Expr.apply(Op.LESS_EQUAL, a, b)),
            Map.entry(">=", (a, b) -> Expr.apply(Op.LESS_EQUAL, b, a)),
            Map.entry("==", (a, b) -> Expr.apply(Op.EQUAL, a, b)),
            Map.entry("!=", (a, b) -> Expr.ONE.minus(Expr.apply(Op.EQUAL, a, b))),
            Map.entry("and", (a, b) -> Expr.apply(Op.AND, a, b)),
            Map.entry("or", (a, b) -> not(Expr.apply(Op.AND, not(a), not(b)))),
            Map.entry("min", (a, b) -> Expr.apply(Op.MIN, a, b)),
            Map.entry("max", (a, b) -> Expr.apply(Op.MAX, a, b)),
            Map.entry("atan2", (a, b) -> Expr.apply(Op.ATAN2, a, b)),
            Map.entry("mod", (a, b) -> a.minus(b.times(a.over(b).map(Op.FLOOR)))));
    private static final Map<String, BinaryOperator<Value>> BINARY = Map.of(
            "+",
            Value::plus,
            "-",
            Value::minus,
            "*",
            Value::times,
            "/",
            Value::over,
            "^",
            Value::pow,
            "**",
            Value::pow,
            "pow",
            Value::pow);

    private Functions() {}

    private static Expr not(Expr truth) {
        return truth.select(Expr.ZERO, Expr.ONE);
    }

    private static Map<String, UnaryOperator<Expr>> realFunctions() {
        Map<String, UnaryOperator<Expr>> all = new HashMap<>();
        for (Op op : EnumSet.range(Op.EXP, Op.ERFC)) {
            all.put(op.name().toLowerCase(Locale.ROOT), a -> a.map(op));
        }
        for (String name : List.of("sin", "cos", "tan", "sinh", "cosh", "tanh")) {
            all.put("arc" + name, a -> a.map(Op.valueOf("A" + name.toUpperCase(Locale.ROOT))));
        }
        Map.of("sec", Op.COS, "csc", Op.SIN, "cot", Op.TAN, "sech", Op.COSH, "csch", Op.SINH, "coth", Op.TANH)
                .forEach((name, op) -> all.put(name, a -> Expr.ONE.over(a.map(op))));
        all.put("ln", a -> a.map(Op.LOG));
        all.put("log10", a -> a.map(Op.LOG).over(Expr.of(Math.log(10))));
        all.put("log2", a -> a.map(Op.LOG).over(Expr.of(Math.log(2))));
        all.put("sqrt", a -> a.map(Op.SQRT));
        all.put("cbrt", a -> a.sign().times(a.map(Op.ABS).pow(Expr.of(1.0 / 3))));
        all.put("floor", a -> a.map(Op.FLOOR));
        all.put("ceil", a -> a.negate().map(Op.FLOOR).negate());
        all.put("sign", Expr::sign);
        all.put("heaviside", a -> a.sign().plus(Expr.ONE).times(0.5));
        all.put("not", Functions::not);
        return all;
    }

    private static Map<String, UnaryOperator<Value>> complexFunctions() {
        UnaryOperator<Value> sinh = z -> z.times(Value.I).sin().over(Value.I);
        UnaryOperator<Value> cosh = z -> z.times(Value.I).cos();
        Map<String, UnaryOperator<Value>> all = new HashMap<>();
        all.put("+", z -> z);
        all.put("-", z -> z.each(Expr::negate));
        all.put("re", z -> Value.real(z.re()));
        all.put("im", z -> Value.real(z.im()));
        all.put("conj", Value::conjugate);
        all.put("abs", z -> Value.real(z.magnitude()));
        all.put("arg", z -> Value.real(z.angle()));
        all.put("exp", Value::exp);
        all.put("log", Value::log);
        all.put("ln", Value::log);
        all.put(
                "sqrt",
                z -> new Value(
                                z.angle().times(0.5).map(Op.COS),
                                z.angle().times(0.5).map(Op.SIN))
                        .each(z.magnitude().map(Op.SQRT)::times));
        all.put("sin", Value::sin);
        all.put("cos", Value::cos);
        all.put("tan", z -> z.sin().over(z.cos()));
        all.put("sinh", sinh);
        all.put("cosh", cosh);
        all.put("tanh", z -> sinh.apply(z).over(cosh.apply(z)));
        all.put("sech", z -> Value.ONE.over(cosh.apply(z)));
        return all;
    }

    static boolean isKnown(String name) {
        return name.equals("if")
                || BINARY.containsKey(name)
                || REAL.containsKey(name)
                || COMPLEX.containsKey(name)
                || REAL_BINARY.containsKey(name);
    }

    static Set<String> names() {
        Set<String> names = new TreeSet<>(List.of("if"));
        Stream.of(REAL, COMPLEX, REAL_BINARY, BINARY).forEach(table -> names.addAll(table.keySet()));
        return names;
    }

    static Value apply(String name, List<Value> arguments) {
        Value first = arguments.get(0);
        int count = arguments.size();
        if (name.equals("if") && count == 3) {
            Expr test = real(name, first);
            Value yes = arguments.get(1);
            Value no = arguments.get(2);
            return new Value(test.select(yes.re(), no.re()), test.select(yes.im(), no.im()));
        }
        if (count == 1 && COMPLEX.containsKey(name) && !(first.isReal() && REAL.containsKey(name))) {
            return COMPLEX.get(name).apply(first);
        }
        if (count == 1 && REAL.containsKey(name)) {
            return Value.real(REAL.get(name).apply(real(name, first)));
        }
        if (count == 2 && BINARY.containsKey(name)) {
            return BINARY.get(name).apply(first, arguments.get(1));
        }
        if (REAL_BINARY.containsKey(name)
                && (count == 2 || (count > 2 && List.of("min", "max").contains(name)))) {
            return Value.real(arguments.stream()
                    .map(a -> real(name, a))
                    .reduce(REAL_BINARY.get(name))
                    .orElseThrow());
        }
        int wanted = name.equals("if") ? 3 : REAL.containsKey(name) || COMPLEX.containsKey(name) ? 1 : 2;
        throw new IllegalArgumentException(
                name + " takes " + wanted + (wanted == 1 ? " argument" : " arguments") + ", not " + count);
    }

    static Expr real(String name, Value argument) {
        if (!argument.isReal()) {
            throw new IllegalArgumentException("'" + name + "' needs a real value; use re(...), im(...) or abs(...)");
        }
        return argument.re();
    }
}
