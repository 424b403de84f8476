package org.molten.kernels.cpu;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.molten.kernels.ArrayRef;
import org.molten.kernels.Kernel;
import org.molten.kernels.KernelBody;
import org.molten.kernels.NumberType;
import org.molten.kernels.Reduction;

/** Emits a kernel as a Java class with a plain loop. */
final class JavaSource {
    private static final String FRAME = "org.molten.kernels.cpu.RowKernel.Frame frame";
    static final String RUN = "public int run(" + FRAME + ", int j, int k, int iOrigin, int iFrom, int iTo) {\n";

    /** The JIT refuses methods over 8000 bytes, so longer kernels are cut into methods of this many characters. */
    private static final int METHOD_LENGTH = 9000;

    /** A class holds 65,535 constants at most, and a method of that length has at most some 2000. */
    private static final int METHODS_IN_CLASS = 24;

    private static final Pattern ARRAY = Pattern.compile("\\ba(\\d+)\\b");

    /** Values pass between such methods in an array, which is safe because each thread has its own instance. */
    private static final KernelBody.Naming SHARED = new KernelBody.Naming() {
        @Override
        public String value(int number) {
            return "v[" + number + "]";
        }

        @Override
        public String declaration(NumberType type) {
            return "";
        }

        @Override
        public String scalar(int number) {
            return "frame.scalars[" + number + "]";
        }

        @Override
        public String offset(int number) {
            return "(" + KernelBody.offset("frame.offsets", 0, number) + ")";
        }

        @Override
        public String constant(int number) {
            return "frame.ints[" + number + "]";
        }
    };

    private JavaSource() {}

    static String of(Kernel kernel, KernelBody body) {
        List<String> statements = statements(kernel, body);
        String loop = String.join("\n", statements);
        if (loop.length() > METHOD_LENGTH && statements.size() > 1) {
            return inParts(body, statements(kernel, body.renamed(SHARED)));
        }
        return RUN + arguments(body) + "for (int i = iFrom; i < iTo; i++) {\n" + loop + "\n}\nreturn iTo;\n}\n";
    }

    private static List<String> statements(Kernel kernel, KernelBody body) {
        List<String> statements = new ArrayList<>(body.statements());
        for (int n = 0; n < kernel.reductions().size(); n++) {
            Reduction reduction = kernel.reductions().get(n);
            String total = "frame.terms[" + n + "][i - iOrigin]";
            String term = body.name(reduction.term());
            statements.add(
                    switch (reduction.kind()) {
                        case SUM -> total + " += " + term + ";";
                        case MAX -> total + " = Math.max(" + total + ", " + term + ");";
                        case MIN -> total + " = Math.min(" + total + ", " + term + ");";
                    });
        }
        return statements;
    }

    /** Copies the frame's arguments into local variables. */
    static String arguments(KernelBody body) {
        StringBuilder text = new StringBuilder(arrays(body, IntStream.range(0, body.arrays().length)));
        for (int n = 0; n < body.scalars().length; n++) {
            text.append("double r" + n + " = " + SHARED.scalar(n) + ";\n");
        }
        for (int n = 0; n < body.offsetCount(); n++) {
            text.append("int o" + n + " = " + SHARED.offset(n) + ";\n");
        }
        for (int n = 0; n < body.ints().length; n++) {
            text.append("int n" + n + " = " + SHARED.constant(n) + ";\n");
        }
        return text.toString();
    }

    private static String arrays(KernelBody body, IntStream numbers) {
        ArrayRef[] arrays = body.arrays();
        return numbers.mapToObj(n -> {
                    String type = arrays[n].type().keyword() + "[]";
                    return type + " a" + n + " = (" + type + ") frame.arrays[" + n + "];\n";
                })
                .collect(Collectors.joining());
    }

    private static String inParts(KernelBody body, List<String> statements) {
        String type = body.precision().keyword();
        StringBuilder classes = new StringBuilder(type + "[] v = new " + type + "[" + body.valueCount() + "];\n");
        StringBuilder calls = new StringBuilder();
        for (int next = 0, group = 0; next < statements.size(); group++) {
            classes.append("static final class Group" + group + " {\n");
            for (int part = 0; part < METHODS_IN_CLASS && next < statements.size(); part++) {
                StringBuilder code = new StringBuilder();
                while (next < statements.size() && code.length() < METHOD_LENGTH) {
                    code.append(statements.get(next++)).append('\n');
                }
                calls.append("Group" + group + ".part" + part + "(frame, v, i, j, k, iOrigin);\n");
                classes.append("static void part" + part + "(" + FRAME + ", " + type
                        + "[] v, int i, int j, int k, int iOrigin) {\n"
                        + arrays(
                                body,
                                ARRAY.matcher(code)
                                        .results()
                                        .mapToInt(array -> Integer.parseInt(array.group(1)))
                                        .distinct())
                        + code + "}\n");
            }
            classes.append("}\n");
        }
        return classes + RUN + "for (int i = iFrom; i < iTo; i++) {\n" + calls + "}\nreturn iTo;\n}\n";
    }
}
