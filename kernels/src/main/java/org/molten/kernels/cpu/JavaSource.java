package org.molten.kernels.cpu;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.molten.kernels.ArrayRef;
import org.molten.kernels.Kernel;
import org.molten.kernels.KernelBody;

/** Emits a kernel as a Java class with a plain loop. */
final class JavaSource {
    static final String RUN =
            "public int run(org.molten.kernels.cpu.RowKernel.Frame frame, int j, int iOrigin, int iFrom, int iTo) {\n";

    /** The JIT refuses methods over 8000 bytes, so longer kernels are cut into methods of this many characters. */
    private static final int METHOD_LENGTH = 9000;

    private static final Pattern VALUE = Pattern.compile("(?:double |float )?\\bv(\\d+)\\b");
    private static final Pattern ARGUMENT = Pattern.compile("\\b([ron])(\\d+)\\b");

    private JavaSource() {}

    static String of(Kernel kernel, KernelBody body) {
        List<String> statements = new ArrayList<>(body.statements());
        for (int k = 0; k < kernel.reductions().size(); k++) {
            String term = body.name(kernel.reductions().get(k).term());
            String total = "frame.terms[" + k + "][i - iOrigin]";
            statements.add(
                    kernel.reductions().get(k).largest()
                            ? total + " = Math.max(" + total + ", fabs(" + term + "));"
                            : total + " += " + term + ";");
        }
        String loop = String.join("\n", statements);
        if (loop.length() > METHOD_LENGTH && statements.size() > 1) {
            return inParts(body, statements);
        }
        return RUN + arguments(body) + "for (int i = iFrom; i < iTo; i++) {\n" + loop + "\n}\nreturn iTo;\n}\n";
    }

    /** Copies the frame's arguments into local variables. */
    static String arguments(KernelBody body) {
        StringBuilder text = new StringBuilder(arrays(body));
        for (int k = 0; k < body.scalars().length; k++) {
            text.append("double r" + k + " = frame.scalars[" + k + "];\n");
        }
        for (int k = 0; k < body.offsetCount(); k++) {
            text.append("int o" + k + " = " + offset(k) + ";\n");
        }
        for (int k = 0; k < body.ints().length; k++) {
            text.append("int n" + k + " = frame.ints[" + k + "];\n");
        }
        return text.toString();
    }

    private static String arrays(KernelBody body) {
        StringBuilder text = new StringBuilder();
        ArrayRef[] arrays = body.arrays();
        for (int k = 0; k < arrays.length; k++) {
            String type = arrays[k].type().keyword() + "[]";
            text.append(type + " a" + k + " = (" + type + ") frame.arrays[" + k + "];\n");
        }
        return text.toString();
    }

    /** Values pass between the parts in an array, which is safe because each thread has its own instance. */
    private static String inParts(KernelBody body, List<String> statements) {
        String type = body.precision().keyword();
        StringBuilder methods = new StringBuilder(type + "[] v = new " + type + "[" + body.valueCount() + "];\n");
        StringBuilder calls = new StringBuilder();
        int next = 0;
        while (next < statements.size()) {
            calls.append("part" + next + "(frame, i, j, iOrigin);\n");
            methods.append("void part" + next
                    + "(org.molten.kernels.cpu.RowKernel.Frame frame, int i, int j, int iOrigin) {\n");
            StringBuilder part = new StringBuilder();
            while (next < statements.size() && part.length() < METHOD_LENGTH / 2) {
                part.append(statements.get(next++)).append('\n');
            }
            String code = ARGUMENT.matcher(VALUE.matcher(part).replaceAll("v[$1]"))
                    .replaceAll(match -> argument(match.group(1), Integer.parseInt(match.group(2))));
            methods.append(arrays(body)).append(code).append("}\n");
        }
        return methods + RUN + "for (int i = iFrom; i < iTo; i++) {\n" + calls + "}\nreturn iTo;\n}\n";
    }

    private static String offset(int number) {
        return "(frame.offsets[" + 2 * number + "] * j + frame.offsets[" + (2 * number + 1) + "])";
    }

    private static String argument(String prefix, int number) {
        return switch (prefix) {
            case "r" -> "frame.scalars[" + number + "]";
            case "o" -> offset(number);
            default -> "frame.ints[" + number + "]";
        };
    }
}
