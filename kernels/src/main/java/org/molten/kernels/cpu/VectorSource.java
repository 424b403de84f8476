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
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Op;

/**
 * Emits a kernel as a Java class that uses the Vector API. Only operations that round exactly as the plain loop does
 * are used, so a result does not depend on which of the two ran.
 */
final class VectorSource {
    private static final int MOST_NODES = 200;
    private static final String HEAD = """
            import jdk.incubator.vector.*;
            static final VectorSpecies LANES = DoubleVector.SPECIES_PREFERRED;
            """;

    /** As many floats as a vector has doubles. */
    private static final String NARROW = "static final VectorSpecies NARROW = LANES"
            + ".withShape(VectorShape.forBitSize(Math.max(64, LANES.vectorBitSize() / 2))).withLanes(float.class);\n";

    private VectorSource() {}

    /** The source, or null if the kernel is too long or not lanewise. */
    static @Nullable String of(Kernel kernel, KernelBody body) {
        List<Expr> nodes = kernel.nodes();
        if (nodes.size() > MOST_NODES || !kernel.isLanewise()) {
            return null;
        }
        Map<Expr, String> names = new HashMap<>();
        StringBuilder before = new StringBuilder(broadcast("zero", "0.0") + broadcast("one", "1.0"));
        StringBuilder loop = new StringBuilder();
        for (Expr node : nodes) {
            String name = "w" + names.size();
            names.put(node, name);
            if (node.data() instanceof Element element && element.step() == 1) {
                loop.append("DoubleVector " + name + " = "
                        + (element.array().type() == body.precision()
                                ? "DoubleVector.fromArray(LANES, " + place(body, element)
                                : "(DoubleVector) FloatVector.fromArray(NARROW, " + place(body, element)
                                        + ".convertShape(VectorOperators.F2D, LANES, 0)")
                        + ";\n");
            } else if (node.operands().isEmpty()) {
                before.append(broadcast(name, body.uniform(node)));
            } else {
                String formula = template(node.op());
                for (int k = 0; k < node.operands().size(); k++) {
                    formula = formula.replace("$" + k, requireNonNull(names.get(node.operand(k))));
                }
                loop.append("DoubleVector " + name + " = " + formula + ";\n");
            }
        }
        for (Kernel.Store store : kernel.stores()) {
            String value = names.get(store.value());
            loop.append((store.target().array().type() == body.precision()
                            ? value
                            : "((FloatVector) " + value + ".convertShape(VectorOperators.D2F, NARROW, 0))")
                    + ".intoArray(" + place(body, store.target()) + ";\n");
        }
        for (int k = 0; k < kernel.reductions().size(); k++) {
            before.append("double[] terms" + k + " = frame.terms[" + k + "];\n");
            Kernel.Reduction reduction = kernel.reductions().get(k);
            String totals = "terms" + k + ", i - iOrigin)";
            loop.append(names.get(reduction.term()) + (reduction.largest() ? ".abs().max" : ".add")
                    + "(DoubleVector.fromArray(LANES, " + totals + ").intoArray(" + totals + ";\n");
        }
        boolean mixed = loop.indexOf("NARROW") >= 0;
        String source = HEAD + (mixed ? NARROW : "") + JavaSource.RUN
                + (mixed ? "if (NARROW.length() != LANES.length()) { return iFrom; }\n" : "")
                + JavaSource.arguments(body) + before
                + "int end = iFrom + LANES.loopBound(iTo - iFrom);\n"
                + "for (int i = iFrom; i < end; i += LANES.length()) {\n" + loop + "}\nreturn end;\n}\n";
        return body.precision() == NumberType.FLOAT
                ? source.replace("DoubleVector", "FloatVector").replace("(double)", "(float)")
                : source;
    }

    private static String place(KernelBody body, Element element) {
        return body.array(element) + ", " + body.index(element) + ")";
    }

    private static String broadcast(String name, String value) {
        return "DoubleVector " + name + " = DoubleVector.broadcast(LANES, (double) " + value + ");\n";
    }

    private static String template(Op op) {
        return switch (op) {
            case ADD -> "$0.add($1)";
            case SUBTRACT -> "$0.sub($1)";
            case MULTIPLY -> "$0.mul($1)";
            case DIVIDE -> "$0.div($1)";
            case NEGATE -> "$0.neg()";
            case ABS -> "$0.abs()";
            case SQRT -> "$0.sqrt()";
            case MIN -> "$0.min($1)";
            case MAX -> "$0.max($1)";
            case LESS -> "zero.blend(one, $0.compare(VectorOperators.LT, $1))";
            case LESS_EQUAL -> "zero.blend(one, $0.compare(VectorOperators.LE, $1))";
            case EQUAL -> "zero.blend(one, $0.compare(VectorOperators.EQ, $1))";
            case SELECT -> "$1.blend($2, $0.compare(VectorOperators.EQ, zero))";
            default -> throw new IllegalArgumentException(op + " has no exact vector form");
        };
    }
}
