package org.molten.kernels;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.molten.kernels.expr.Expr;

/**
 * Statements in the common subset of Java and C, for work with loops or indirect indices. They see the point
 * {@code i, j, k}, the names bound here, and {@code fabs}, {@code sqrt}, {@code min} and {@code max} (the last two of
 * ints). They may read any array that is bound, and write those that {@link #writes} names: the others are constant in C.
 * As a leaf of an expression, a script adds its result to {@code value}, which starts at zero.
 */
public final class Script {
    private final String text;
    private final Map<String, Object> bindings = new HashMap<>();
    private final Set<String> written = new HashSet<>();

    public Script(String text) {
        this.text = text;
    }

    /** A script with no statements, that holds names for others. */
    public static Script names() {
        return new Script("");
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

    /** A number that is passed at run time. */
    public Script with(String name, int constant) {
        return bind(name, constant);
    }

    /** A name for a type, as in a cast. */
    public Script with(String name, NumberType type) {
        return bind(name, type.keyword());
    }

    /** A name for an element's index at the point. */
    public Script withIndex(String name, Element element) {
        return bind(name, element);
    }

    /** A name for the point's own index along an axis. */
    public Script withPosition(String name, int axis) {
        return bind(name, "ijk".substring(axis, axis + 1));
    }

    /** A number that the compiler sees, so that another value makes another kernel. */
    public Script withLiteral(String name, int constant) {
        return bind(name, Integer.toString(constant));
    }

    /** Takes over all the names of another script. */
    public Script with(Script other) {
        bindings.putAll(other.bindings);
        return this;
    }

    public Script writes(String... arrays) {
        written.addAll(List.of(arrays));
        return this;
    }

    /** A name for source text that {@link KernelBody} has made. */
    Script withSource(String name, String source) {
        return bind(name, source);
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

    boolean isWritten(String name) {
        return written.contains(name);
    }
}
