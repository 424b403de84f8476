package org.molten.kernels.gpu;

import static java.util.Objects.requireNonNullElse;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.molten.kernels.ArrayRef;
import org.molten.kernels.Box;
import org.molten.kernels.Kernel;
import org.molten.kernels.KernelBody;
import org.molten.kernels.Reduction;
import org.molten.kernels.Script;
import org.molten.kernels.Team;

/**
 * Emits a kernel as C. Neighbouring work items take neighbouring i, so accesses coalesce. The arguments are a table of
 * ints (the box, then offsets and script constants), the arrays, the partial results of any reductions, and the scalars.
 */
final class GpuSource {
    static final int GROUP_SIZE = Team.GROUP.size();
    static final int GROUP_BITS = Integer.numberOfTrailingZeros(GROUP_SIZE);
    static final int RUN_LENGTH = 2048;

    static final String FINISH = "molten_finish";

    /** The table starts with the box, and a number that says how its rows are shared out. */
    private static final List<String> BOX =
            List.of("boxFrom", "boxTo", "boxJ", "boxHeight", "boxK", "boxRows", "boxShare");

    private static final String HEAD = head(GROUP_SIZE);

    private GpuSource() {}

    static String head(int groupSize) {
        return "#define GROUP_SIZE " + groupSize + "\n";
    }

    static int[] table(KernelBody body, Box box, int share) {
        int[] start = {box.from(0), box.to(0), box.from(1), box.size(1), box.from(2), box.rows(), share};
        return Stream.of(start, body.offsets(), body.ints())
                .flatMapToInt(Arrays::stream)
                .toArray();
    }

    static String entry(Kernel kernel) {
        return "molten_" + kernel.name();
    }

    /** With {@code strided}, the groups loop over the box; otherwise there is one work item for each point. */
    static String of(Kernel kernel, KernelBody body, boolean strided) {
        List<Reduction> reductions = kernel.reductions();
        StringBuilder text = new StringBuilder(HEAD + signature(kernel, body) + constants(body));
        if (!reductions.isEmpty()) {
            text.append("SHARED double tree[GROUP_SIZE];\n");
        }
        text.append(each(reductions.size(), n -> "double total" + n + " = " + neutral(reductions.get(n)) + ";\n"))
                .append(points(body, strided, "GROUP_X", "GROUP_Y"));
        StringBuilder after = new StringBuilder();
        for (int n = 0; n < reductions.size(); n++) {
            Reduction reduction = reductions.get(n);
            text.append(join(reduction, "total" + n, body.name(reduction.term())));
            after.append(
                    tree(reduction, "total" + n, "partials[(" + n + " * GROUPS_Y + GROUP_Y) * GROUPS_X + GROUP_X]"));
        }
        return text + "}\n}\n" + after + "}\n";
    }

    /** The statements at a work item's points, in two open blocks. The table's share is the {@link Tiling}'s rowBits. */
    static String points(KernelBody body, boolean strided, String groupX, String groupY) {
        return loop(
                        strided,
                        "boxRow",
                        groupY + " * (GROUP_SIZE >> boxShare) + (LANE >> boxShare)",
                        "boxRows",
                        "GROUPS_Y * (GROUP_SIZE >> boxShare)")
                + row(body)
                + loop(
                        strided,
                        "i",
                        "boxFrom + (" + groupX + " << boxShare) + (LANE & ((1 << boxShare) - 1))",
                        "boxTo",
                        "GROUPS_X << boxShare")
                + String.join("\n", body.statements()) + "\n";
    }

    /** A work group for each point. */
    static String inTeams(Kernel kernel, KernelBody body) {
        return HEAD + signature(kernel, body) + constants(body)
                + "const int i = boxFrom + GROUP_X;\nconst int boxRow = GROUP_Y;\n" + row(body)
                + String.join("\n", body.statements()) + "\n}\n";
    }

    private static String loop(boolean strided, String index, String first, String end, String step) {
        String start = "int " + index + " = " + first + ";";
        return strided
                ? "for (" + start + " " + index + " < " + end + "; " + index + " += " + step + ") {\n"
                : start + "\nif (" + index + " < " + end + ") {\n";
    }

    /** The second pass of a kernel's reductions, in one group. Its table holds the number of partials, then each index. */
    static String finish(List<Reduction> reductions) {
        return HEAD + "KERNEL void " + FINISH + "(GLOBAL const int* table, GLOBAL const double* partials"
                + each(reductions.size(), n -> ", GLOBAL double* totals" + n)
                + ") {\nSHARED double tree[GROUP_SIZE];\ndouble total;\n"
                + each(
                        reductions.size(),
                        n -> "total = " + neutral(reductions.get(n))
                                + ";\nfor (int m = LANE; m < table[0]; m += GROUP_SIZE) {\n"
                                + join(reductions.get(n), "total", "partials[" + n + " * table[0] + m]") + "}\n"
                                + tree(reductions.get(n), "total", "totals" + n + "[table[" + (n + 1) + "]]"))
                + "}\n";
    }

    private static String neutral(Reduction reduction) {
        return KernelBody.literal(reduction.kind().neutral());
    }

    private static String join(Reduction reduction, String total, String term) {
        return total + " = " + reduction.kind().op().source(List.of(total, term)) + ";\n";
    }

    /** Joins the work items' totals, and has the first of them store the result. */
    private static String tree(Reduction reduction, String total, String result) {
        return "BARRIER;\ntree[LANE] = " + total
                + ";\nfor (int reach = GROUP_SIZE / 2; reach > 0; reach /= 2) {\nBARRIER;\n"
                + "if (LANE < reach) {\n" + join(reduction, "tree[LANE]", "tree[LANE + reach]") + "}\n}\n"
                + "if (LANE == 0) { " + result + " = tree[0]; }\n";
    }

    /**
     * For a CPU: one work item of each group loops over up to {@link #RUN_LENGTH} points of boxShare rows. Its compiler
     * vectorises that loop, but not the one over work items.
     */
    static String inRuns(Kernel kernel, KernelBody body) {
        return signature(kernel, body) + "if (LANE == 0) {\n" + constants(body)
                + "const int from = boxFrom + GROUP_X * " + RUN_LENGTH + ";\n"
                + "const int to = from + min(" + RUN_LENGTH + ", boxTo - from);\n"
                + "for (int boxRow = GROUP_Y * boxShare; boxRow < min(boxRows, (GROUP_Y + 1) * boxShare); boxRow++) {\n"
                + row(body) + "#pragma clang loop vectorize(assume_safety)\nfor (int i = from; i < to; i++) {\n"
                + String.join("\n", body.statements()) + "\n}\n}\n}\n}\n";
    }

    private static String signature(Kernel kernel, KernelBody body) {
        ArrayRef[] arrays = body.arrays();
        return "KERNEL void " + entry(kernel) + "(GLOBAL const int* __restrict table"
                + each(arrays.length, n -> ", " + type(arrays[n], body.writes(arrays[n])) + " a" + n)
                + (kernel.reductions().isEmpty() ? "" : ", GLOBAL double* partials")
                + each(body.scalars().length, n -> ", double r" + n) + ") {\n";
    }

    static String type(ArrayRef array, boolean written) {
        return "GLOBAL " + (written ? "" : "const ") + array.type().keyword() + "*";
    }

    static String constants(KernelBody body) {
        int first = BOX.size() + body.offsets().length;
        return each(BOX.size(), n -> "const int " + BOX.get(n) + " = table[" + n + "];\n")
                + each(body.ints().length, n -> "const int n" + n + " = table[" + (first + n) + "];\n");
    }

    /** Finds j, k and the offsets of row number boxRow. Offsets with the same strides read them from the table once. */
    static String row(KernelBody body) {
        StringBuilder text = new StringBuilder(
                "const int j = boxJ + boxRow % boxHeight;\nconst int k = boxK + boxRow / boxHeight;\n");
        int[] offsets = body.offsets();
        Map<List<Integer>, Integer> firsts = new HashMap<>();
        for (int n = 0; n < body.offsetCount(); n++) {
            int at = KernelBody.OFFSET_INTS * n;
            Integer first = firsts.putIfAbsent(List.of(offsets[at], offsets[at + 1]), n);
            if (first == null) {
                text.append("const int rowStart" + n + " = table[" + (BOX.size() + at) + "] * j + table["
                        + (BOX.size() + at + 1) + "] * k;\n");
            }
            text.append("const int o" + n + " = rowStart" + requireNonNullElse(first, n) + " + table["
                    + (BOX.size() + at + 2) + "];\n");
        }
        return text.toString();
    }

    static String each(int count, IntFunction<String> text) {
        return Script.each(count, n -> text.apply(n - 1));
    }
}
