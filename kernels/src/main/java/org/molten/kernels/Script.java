package org.molten.kernels;

import java.util.HashMap;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.molten.kernels.expr.Expr;

/**
 * Statements in the common subset of Java and C, for work with loops or indirect indices. They see the point
 * {@code i, j}, the names bound here, and {@code fabs}, {@code sqrt}, {@code min} and {@code max} (the last two of
 * ints). As a leaf of an expression, a script adds its result to {@code value}, which starts at zero.
 */
public final class Script {
    private final String text;
    private final Map<String, Object> bindings = new HashMap<>();

    public Script(String text) {
        this.text = text;
    }

    /** Unrolls a loop: the texts for 1 to {@code count}, joined. */
    public static String each(int count, IntFunction<String> text) {
        return IntStream.rangeClosed(1, count).mapToObj(text).collect(Collectors.joining());
    }

    public Script with(String name, ArrayRef array) {
        return bind(name, array);
    }

    public Script with(String name, Scalar scalar) {
        return bind(name, scalar);
    }

    public Script with(String name, int constant) {
        return bind(name, constant);
    }

    /** Takes over all the names of another script. */
    public Script with(Script other) {
        bindings.putAll(other.bindings);
        return this;
    }

    private Script bind(String name, Object argument) {
        bindings.put(name, argument);
        return this;
    }

    public Expr value() {
        return Expr.leaf(this);
    }

    String text() {
        return text;
    }

    @Nullable
    Object binding(String name) {
        return bindings.get(name);
    }
}
