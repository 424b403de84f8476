package org.molten.discretizations.language;

import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Op;

/** Writes an expression for a message. Definitions have become their values, and what lies deep inside is left out. */
public final class Printer {
    private static final int DEEPEST = 5;

    private final IntFunction<String> names;
    private final Geometry geometry;

    /** {@code names} gives each component's name. */
    public Printer(IntFunction<String> names, Geometry geometry) {
        this.geometry = geometry;
        this.names = names;
    }

    public String text(Expr expr) {
        return text(expr, 0, 0);
    }

    /** An operation that binds less tightly than {@code binding} gets brackets. */
    private String text(Expr expr, int depth, int binding) {
        if (expr.isConstant()) {
            String digits = String.valueOf((float) expr.value())
                    .replace(".0E", "E")
                    .replaceFirst("\\.0$", "")
                    .replace('E', 'e');
            return expr.value() < 0 && binding > 1 ? "(" + digits + ")" : digits;
        }
        if (expr.op() == Op.LEAF) {
            return symbol(expr.data());
        }
        if (depth > DEEPEST) {
            return "...";
        }
        return switch (expr.op()) {
            case ADD -> infix(expr, " + ", depth, 1, binding);
            case SUBTRACT -> infix(expr, " - ", depth, 1, binding);
            case MULTIPLY -> infix(expr, "*", depth, 2, binding);
            case DIVIDE -> infix(expr, "/", depth, 2, binding);
            case POW -> infix(expr, "^", depth, 3, binding);
            case LESS, LESS_EQUAL -> infix(expr, " < ", depth, 0, binding);
            case NEGATE -> "-" + text(expr.operand(0), depth + 1, 2);
            default ->
                (expr.op() == Op.SELECT ? "if" : expr.op().name().toLowerCase(Locale.ROOT))
                        + expr.operands().stream()
                                .map(operand -> text(operand, depth + 1, 0))
                                .collect(Collectors.joining(", ", "(", ")"));
        };
    }

    private String infix(Expr expr, String sign, int depth, int own, int binding) {
        String text = text(expr.operand(0), depth + 1, own) + sign + text(expr.operand(1), depth + 1, own + 1);
        return own < binding ? "(" + text + ")" : text;
    }

    private String symbol(Object symbol) {
        if (symbol instanceof Jet jet) {
            return names.apply(jet.component())
                    + (jet.isValue() ? "" : "_")
                    + IntStream.range(0, geometry.dimensions())
                            .mapToObj(axis -> geometry.axes().get(axis).repeat(jet.order(axis)))
                            .collect(Collectors.joining())
                    + (jet.rate() ? "t" : "");
        }
        if (symbol instanceof Divergence term) {
            return "d" + geometry.axes().get(term.axis()) + inside(term);
        }
        if (symbol instanceof Leaf leaf) {
            return (leaf instanceof Measure measure
                                    ? measure.kind().name()
                                    : leaf.getClass().getSimpleName())
                            .toLowerCase(Locale.ROOT)
                    + inside(leaf);
        }
        return symbol instanceof Coordinate variable
                ? (variable != Coordinate.T
                        ? geometry.axes().get(variable.index())
                        : geometry.backward() ? "(-t)" : "t")
                : "...";
    }

    private String inside(Leaf leaf) {
        return leaf.inner().stream().map(this::text).collect(Collectors.joining("; ", "(", ")"));
    }
}
