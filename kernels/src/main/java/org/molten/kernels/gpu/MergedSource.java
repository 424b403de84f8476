package org.molten.kernels.gpu;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.molten.kernels.ArrayRef;
import org.molten.kernels.Box;
import org.molten.kernels.KernelBody;
import org.molten.kernels.Scalar;

/**
 * Emits several kernels as one, which saves launches. They share their arguments, and their tables follow each other in one
 * array.
 */
record MergedSource(String entry, String text, int[] table, int groups) {
    private static final String GATHERED = "molten_gathered";

    /** Independent parts. Each box has its own work groups, and before its table stand their number, its part and its length. */
    static MergedSource sideBySide(List<Part> parts) {
        String entry = GpuSource.entry(parts.get(0).kernel());
        StringBuilder text = new StringBuilder(signature(entry, parts, GpuSource.GROUP_SIZE) + """
                int group = GROUP_X;
                while (group >= tables[0]) { group -= tables[0]; tables += tables[2]; }
                const int part = tables[1];
                const int groupX = group % tables[3];
                const int groupY = group / tables[3];
                GLOBAL const int* table = tables + 4;
                """);
        IntStream.Builder table = IntStream.builder();
        int groups = 0;
        for (int n = 0; n < parts.size(); n++) {
            KernelBody body = parts.get(n).body();
            text.append("if (part == " + n + ") {\n" + arguments(body, parts) + GpuSource.constants(body))
                    .append(GpuSource.points(body, false, "groupX", "groupY"))
                    .append("}\n}\n}\n");
            for (Box box : parts.get(n).boxes()) {
                Tiling tiling = Tiling.of(box);
                int[] own = GpuSource.table(body, box, tiling.rowBits());
                int count = tiling.across() * tiling.down();
                IntStream.concat(IntStream.of(count, n, 4 + own.length, tiling.across()), Arrays.stream(own))
                        .forEach(table);
                groups += count;
            }
        }
        return new MergedSource(entry, text + "}\n", table.build().toArray(), groups);
    }

    /** One work group of this size takes the steps in turn. Before a part's tables stands their number. */
    static MergedSource inTurn(List<List<Part>> steps, int size) {
        List<Part> parts = steps.stream().flatMap(List::stream).toList();
        StringBuilder text = new StringBuilder(signature(GATHERED, parts, size));
        IntStream.Builder table = IntStream.builder();
        for (List<Part> step : steps) {
            for (Part part : step) {
                KernelBody body = part.body();
                table.add(part.boxes().size());
                part.boxes()
                        .forEach(box ->
                                Arrays.stream(GpuSource.table(body, box, 0)).forEach(table));
                text.append(
                                "for (int boxesLeft = *tables++; boxesLeft > 0; boxesLeft--) {\nGLOBAL const int* table = tables;\n")
                        .append("tables += " + GpuSource.table(body, Box.of(), 0).length + ";\n")
                        .append(arguments(body, parts) + GpuSource.constants(body))
                        .append(
                                "for (int boxPoint = LANE; boxPoint < (boxTo - boxFrom) * boxRows; boxPoint += GROUP_SIZE) {\n")
                        .append("const int i = boxFrom + boxPoint % (boxTo - boxFrom);\n")
                        .append("const int boxRow = boxPoint / (boxTo - boxFrom);\n")
                        .append(GpuSource.row(body) + String.join("\n", body.statements()) + "\n}\n}\n");
            }
            text.append("GLOBAL_BARRIER;\n");
        }
        return new MergedSource(GATHERED, text + "}\n", table.build().toArray(), 1);
    }

    private static String signature(String entry, List<Part> parts, int size) {
        List<ArrayRef> arrays = Part.arrays(parts);
        return GpuSource.head(size) + "KERNEL void " + entry + "(GLOBAL const int* __restrict tables"
                + GpuSource.each(arrays.size(), n -> ", " + GpuSource.type(arrays.get(n), true) + " array" + n)
                + GpuSource.each(Part.scalars(parts).size(), n -> ", double scalar" + n) + ") {\n";
    }

    /** Gives a body's own names to the shared arguments. */
    private static String arguments(KernelBody body, List<Part> parts) {
        List<ArrayRef> arrays = Part.arrays(parts);
        List<Scalar> scalars = Part.scalars(parts);
        ArrayRef[] own = body.arrays();
        Scalar[] numbers = body.scalars();
        return GpuSource.each(
                        own.length,
                        n -> GpuSource.type(own[n], body.writes(own[n])) + " a" + n + " = array"
                                + arrays.indexOf(own[n]) + ";\n")
                + GpuSource.each(
                        numbers.length, n -> "const double r" + n + " = scalar" + scalars.indexOf(numbers[n]) + ";\n");
    }
}
