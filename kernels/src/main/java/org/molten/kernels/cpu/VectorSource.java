package org.molten.kernels.cpu;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.KernelBody;
import org.molten.kernels.NumberType;
import org.molten.kernels.Reduction;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Op;

/**
 * Emits a kernel as a Java class that uses the Vector API. Only operations that round exactly as the plain loop does
 * are used, so a result does not depend on which of the two ran.
 */
final class VectorSource {
    /** The JIT gives up inlining in longer methods, and vectors that it has not inlined are objects on the heap. */
    private static final int MOST_NODES = 320;

    /** As many floats as a vector has doubles. */
    private static final String NARROW = "static final VectorSpecies NARROW = LANES"
            + ".withShape(VectorShape.forBitSize(Math.max(64, LANES.vectorBitSize() / 2))).withLanes(float.class);\n";

    private final KernelBody body;
    private final String vector;
    private final Map<Expr, String> names = new HashMap<>();
    private final StringBuilder before = new StringBuilder();

    /** Loads come first: once a method has grown, the JIT no longer inlines the helper that tells it their type. */
    private final StringBuilder loads = new StringBuilder();

    private final StringBuilder loop = new StringBuilder();
    private boolean mixed;

    private VectorSource(KernelBody body) {
        this.body = body;
        vector = body.precision() == NumberType.FLOAT ? "FloatVector" : "DoubleVector";
        broadcast("zero", "0.0");
        broadcast("one", "1.0");
        broadcast("undefined", "NAN");
    }

    /** The source, or null if the kernel is too long or not lanewise. */
    static @Nullable String of(Kernel kernel, KernelBody body) {
        List<Expr> nodes = kernel.nodes();
        if (nodes.size() > MOST_NODES || !kernel.isLanewise()) {
            return null;
        }
        VectorSource source = new VectorSource(body);
        nodes.forEach(source::define);
        kernel.stores().forEach(source::store);
        for (int n = 0; n < kernel.reductions().size(); n++) {
            source.reduce(kernel.reductions().get(n), "terms" + n, n);
        }
        return source.text();
    }

    private void define(Expr node) {
        String name = "w" + names.size();
        names.put(node, name);
        if (node.data() instanceof Element element && element.step() == 1) {
            loads.append(vector + " " + name + " = "
                    + (isNarrow(element)
                            ? "(DoubleVector) FloatVector.fromArray(NARROW, " + place(element)
                                    + ").convertShape(VectorOperators.F2D, LANES, 0)"
                            : vector + ".fromArray(LANES, " + place(element) + ")")
                    + ";\n");
        } else if (node.operands().isEmpty()) {
            broadcast(name, body.uniform(node));
        } else {
            List<String> operands = node.operands().stream().map(this::name).toList();
            loop.append(vector + " " + name + " = " + formula(node.op(), operands) + ";\n");
        }
    }

    private void store(Kernel.Store store) {
        String value = name(store.value());
        loop.append((isNarrow(store.target())
                        ? "((FloatVector) " + value + ".convertShape(VectorOperators.D2F, NARROW, 0))"
                        : value)
                + ".intoArray(" + place(store.target()) + ");\n");
    }

    private void reduce(Reduction reduction, String terms, int number) {
        before.append("double[] " + terms + " = frame.terms[" + number + "];\n");
        String sofar = "sofar" + number;
        loads.append("DoubleVector " + sofar + " = DoubleVector.fromArray(LANES, " + terms + ", i - iOrigin);\n");
        loop.append(formula(reduction.kind().op(), List.of(name(reduction.term()), sofar)) + ".intoArray(" + terms
                + ", i - iOrigin);\n");
    }

    private String text() {
        return "import jdk.incubator.vector.*;\nstatic final VectorSpecies LANES = " + vector + ".SPECIES_PREFERRED;\n"
                + (mixed ? NARROW : "") + JavaSource.RUN
                + (mixed ? "if (NARROW.length() != LANES.length()) { return iFrom; }\n" : "")
                + JavaSource.arguments(body) + before
                + "int end = iFrom + LANES.loopBound(iTo - iFrom);\n"
                + "for (int i = iFrom; i < end; i += LANES.length()) {\n" + loads + loop + "}\nreturn end;\n}\n";
    }

    /** Whether an element is a float in a kernel of doubles. */
    private boolean isNarrow(Element element) {
        boolean narrow = element.array().type() != body.precision();
        mixed |= narrow;
        return narrow;
    }

    private String name(Expr node) {
        return requireNonNull(names.get(node));
    }

    private String place(Element element) {
        return body.array(element) + ", " + body.index(element);
    }

    private void broadcast(String name, String value) {
        before.append(vector + " " + name + " = " + vector + ".broadcast(LANES, ("
                + body.precision().keyword() + ") " + value + ");\n");
    }

    private static String formula(Op op, List<String> operands) {
        String a = operands.get(0);
        String b = operands.get(Math.min(1, operands.size() - 1));
        return switch (op) {
            case ADD -> a + ".add(" + b + ")";
            case SUBTRACT -> a + ".sub(" + b + ")";
            case MULTIPLY -> a + ".mul(" + b + ")";
            case DIVIDE -> a + ".div(" + b + ")";
            case NEGATE -> a + ".neg()";
            case ABS -> a + ".abs()";
            case SQRT -> a + ".sqrt()";
            case MIN -> a + ".min(" + b + ")";
            case MAX -> a + ".max(" + b + ")";
            case LESS -> "undefined" + where("one", a, "LT", b) + where("zero", a, "GE", b);
            case LESS_EQUAL -> "undefined" + where("one", a, "LE", b) + where("zero", a, "GT", b);
            case EQUAL ->
                "undefined" + where("one", a, "LE", b) + where("zero", a, "LT", b) + where("zero", a, "GT", b);
            case AND ->
                "one" + where(a, a, "NE", a) + where(b, b, "NE", b) + where("zero", a, "EQ", "zero")
                        + where("zero", b, "EQ", "zero");
            case SELECT -> b + where(operands.get(2), a, "EQ", "zero") + where(a, a, "NE", a);
            case FINITE -> "zero" + where(a, a + ".sub(" + a + ")", "EQ", "zero");
            default -> throw new IllegalArgumentException(op + " has no exact vector form");
        };
    }

    /** Replaces the lanes in which a comparison holds. */
    private static String where(String value, String left, String relation, String right) {
        return ".blend(" + value + ", " + left + ".compare(VectorOperators." + relation + ", " + right + "))";
    }
}
