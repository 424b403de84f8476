package org.molten.kernels.gpu;

import java.util.List;
import java.util.StringJoiner;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.molten.kernels.ArrayRef;
import org.molten.kernels.Kernel;
import org.molten.kernels.KernelBody;
import org.molten.kernels.Scalar;

/**
 * Emits a kernel as C. Neighbouring work items take neighbouring i, so accesses coalesce. The arguments are a table of
 * ints (the box, then offsets and script constants), the arrays, the partial results of any reductions, and the scalars.
 */
final class GpuSource {
    static final int GROUP_SIZE = 128;
    static final int RUN_LENGTH = 2048;
    static final String GATHERED = "molten_gathered";

    private static final int BOX_INTS = 4;

    private static final String COMBINE =
            "#define COMBINE(largest, a, b) ((largest) ? ((a) > (b) || (a) != (a) ? (a) : (b)) : (a) + (b))\n";

    /** Reduces TOTAL over the work group, into tree[0]. */
    private static final String TREE = """
            BARRIER;
            tree[LANE] = TOTAL;
            for (int reach = GROUP_SIZE / 2; reach > 0; reach /= 2) {
                BARRIER;
                if (LANE < reach) { tree[LANE] = COMBINE(LARGEST, tree[LANE], tree[LANE + reach]); }
            }
            """;

    private static final String EACH_POINT = """
            const int boxWidth = table[1] - table[0];
            for (int point = LANE; point < boxWidth * (table[3] - table[2]); point += GROUP_SIZE) {
            const int i = table[0] + point % boxWidth;
            const int j = table[2] + point / boxWidth;
            """;

    /** The second pass of a reduction. Its table holds: first partial, count, target index, whether largest. */
    static final String FINISH =
            head() + """
            KERNEL void molten_finish(GLOBAL const int* table, GLOBAL const double* partials, GLOBAL double* target) {
            SHARED double tree[GROUP_SIZE];
            double total = 0.0;
            for (int k = LANE; k < table[1]; k += GROUP_SIZE) {
                total = COMBINE(table[3], total, partials[table[0] + k]);
            }
            """ + tree("total", "table[3]") + "if (LANE == 0) { target[table[2]] = tree[0]; }\n}\n";

    private GpuSource() {}

    private static String head() {
        return "#define GROUP_SIZE " + GROUP_SIZE + "\n" + COMBINE;
    }

    private static String tree(String total, String largest) {
        return TREE.replace("TOTAL", total).replace("LARGEST", largest);
    }

    static String entry(Kernel kernel) {
        return "molten_" + kernel.name();
    }

    /** With {@code strided}, the groups loop over the box; otherwise there is one work item for each point. */
    static String of(Kernel kernel, KernelBody body, boolean strided) {
        List<Kernel.Reduction> reductions = kernel.reductions();
        StringBuilder text = new StringBuilder(head() + signature(kernel, body));
        text.append(constants(body));
        if (!reductions.isEmpty()) {
            text.append("SHARED double tree[GROUP_SIZE];\n");
        }
        for (int k = 0; k < reductions.size(); k++) {
            text.append("double total" + k + " = 0.0;\n");
        }
        text.append(
                strided
                        ? "for (int j = table[2] + GROUP_Y; j < table[3]; j += GROUPS_Y) {\n"
                        : "{\nconst int j = table[2] + GROUP_Y;\n");
        text.append(offsets(body));
        String first = "int i = table[0] + GROUP_X * GROUP_SIZE + LANE;";
        text.append(
                strided
                        ? "for (" + first + " i < table[1]; i += GROUPS_X * GROUP_SIZE) {\n"
                        : first + "\nif (i < table[1]) {\n");
        body.statements().forEach(statement -> text.append(statement).append('\n'));
        StringBuilder after = new StringBuilder();
        for (int k = 0; k < reductions.size(); k++) {
            String total = "total" + k;
            String largest = reductions.get(k).largest() ? "1" : "0";
            String term = body.name(reductions.get(k).term());
            term = reductions.get(k).largest() ? "fabs((double) " + term + ")" : term;
            text.append(total + " = COMBINE(" + largest + ", " + total + ", " + term + ");\n");
            after.append(tree(total, largest))
                    .append("if (LANE == 0) { partials[(" + k
                            + " * GROUPS_Y + GROUP_Y) * GROUPS_X + GROUP_X] = tree[0]; }\n");
        }
        return text + "}\n}\n" + after + "}\n";
    }

    /**
     * For a CPU: one work item of each group loops over {@link #RUN_LENGTH} points. Its compiler vectorises that loop, but not
     * the one over work items.
     */
    static String inRuns(Kernel kernel, KernelBody body) {
        return signature(kernel, body) + "if (LANE == 0) {\nconst int j = table[2] + GROUP_Y;\n" + offsets(body)
                + "const int from = table[0] + GROUP_X * " + RUN_LENGTH + ";\n"
                + "const int to = from + min(" + RUN_LENGTH + ", table[1] - from);\n"
                + "#pragma clang loop vectorize(assume_safety)\nfor (int i = from; i < to; i++) {\n"
                + String.join("\n", body.statements()) + "\n}\n}\n}\n";
    }

    private static String signature(Kernel kernel, KernelBody body) {
        StringJoiner parameters = new StringJoiner(", ", "KERNEL void " + entry(kernel) + "(", ") {\n");
        parameters.add("GLOBAL const int* __restrict table");
        ArrayRef[] arrays = body.arrays();
        for (int k = 0; k < arrays.length; k++) {
            parameters.add(type(arrays[k]) + " a" + k);
        }
        if (!kernel.reductions().isEmpty()) {
            parameters.add("GLOBAL double* partials");
        }
        for (int k = 0; k < body.scalars().length; k++) {
            parameters.add("double r" + k);
        }
        return parameters.toString();
    }

    private static String type(ArrayRef array) {
        return "GLOBAL " + array.type().keyword() + "*";
    }

    private static String constants(KernelBody body) {
        int first = BOX_INTS + 2 * body.offsetCount();
        return each(body.ints().length, k -> "const int n" + k + " = table[" + (first + k) + "];\n");
    }

    private static String offsets(KernelBody body) {
        return each(
                body.offsetCount(),
                k -> "const int o" + k + " = table[" + (BOX_INTS + 2 * k) + "] * j + table[" + (BOX_INTS + 2 * k + 1)
                        + "];\n");
    }

    private static String each(int count, IntFunction<String> text) {
        return IntStream.range(0, count).mapToObj(text).collect(Collectors.joining());
    }

    /** One work group does each body in turn. Their tables follow each other, and they share the arguments. */
    static String gathered(List<KernelBody> bodies, List<ArrayRef> arrays, List<Scalar> scalars) {
        StringBuilder text =
                new StringBuilder(head() + "KERNEL void " + GATHERED + "(GLOBAL const int* __restrict tables"
                        + each(arrays.size(), k -> ", " + type(arrays.get(k)) + " array" + k)
                        + each(scalars.size(), k -> ", double scalar" + k) + ") {\n");
        int start = 0;
        for (KernelBody body : bodies) {
            ArrayRef[] own = body.arrays();
            Scalar[] numbers = body.scalars();
            text.append("{\nGLOBAL const int* table = tables + " + start + ";\n")
                    .append(each(
                            own.length, k -> type(own[k]) + " a" + k + " = array" + arrays.indexOf(own[k]) + ";\n"))
                    .append(each(
                            numbers.length,
                            k -> "const double r" + k + " = scalar" + scalars.indexOf(numbers[k]) + ";\n"))
                    .append(constants(body))
                    .append(EACH_POINT)
                    .append(offsets(body))
                    .append(String.join("\n", body.statements()))
                    .append("\n}\n}\nGLOBAL_BARRIER;\n");
            start += BOX_INTS + 2 * body.offsetCount() + body.ints().length;
        }
        return text + "}\n";
    }
}
