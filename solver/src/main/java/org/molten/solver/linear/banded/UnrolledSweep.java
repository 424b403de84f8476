package org.molten.solver.linear.banded;

import static org.molten.kernels.Script.each;

import java.util.function.IntFunction;
import org.molten.kernels.Script;

/**
 * The text of a fast sweep, for partitions of the usual width w that needed no row swap: it keeps the last w values in
 * registers. Each work item takes {@code together} partitions of one kind, from partition {@code first} on. A single sweep
 * leaves a CPU waiting for each value, and several fill those waits. They lie far apart, so that successive items
 * continue the same streams through memory.
 */
record UnrolledSweep(int width, int first, int together, int items) {
    /** Whether partition p, once located, is this sweep's. */
    static final String COVERS = "(p >= unrolledFirst && p < unrolledEnd && w == unrolledWidth && reaches[kind] == w)";

    private static final int REGISTERS = 8;

    static UnrolledSweep of(BandedLayout layout) {
        int w = layout.usualWidth;
        if (w == 0 || w > BandedLayout.WIDEST_ALONE) {
            return new UnrolledSweep(1, 0, 1, 0);
        }
        if (!layout.sharesWidely()) {
            return new UnrolledSweep(w, 0, 1, layout.partitions);
        }
        int together = Math.min(4, REGISTERS / w);
        return new UnrolledSweep(w, 1, together, (layout.partitions - 2) / together);
    }

    Script names() {
        return Script.names()
                .with("unrolledFirst", first)
                .with("unrolledEnd", first + items * together)
                .with("unrolledItems", items)
                .with("unrolledWidth", width);
    }

    String text(BandedLayout layout) {
        int w = width;
        String row = "int diagonal = origin + r * " + (3 * w + 1) + " * lanes;\n";
        return "int p = unrolledFirst + i;\n" + BandScripts.BAND + "if " + COVERS + " {\n"
                + each(
                        together,
                        m -> "int first" + m + " = starts[p + unrolledItems * " + (m - 1) + "];\nint slot" + m
                                + " = slots[p + unrolledItems * " + (m - 1) + "];\n"
                                + each(w, d -> "double y" + m + "_" + d + " = 0.0;\n"))
                + "for (int r = 0; r < size; r++) {\n" + row + "double scale = scales[kept + r * lanes];\n"
                + each(w, d -> "double c" + d + " = band[diagonal - " + d + " * lanes];\n")
                + advance(m -> "b[" + layout.row("first" + m + " + r") + "]")
                + "}\nfor (int r = size - 1; r >= 0; r--) {\n" + row + "double scale = band[diagonal];\n"
                + each(w, d -> "double c" + d + " = band[diagonal + " + d + " * lanes] * scale;\n")
                + advance(m -> "work[slot" + m + " + r * lanes]") + "}\n}\n";
    }

    /** One row of each partition. The newest value comes last, since it is the last to be ready. */
    private String advance(IntFunction<String> source) {
        int w = width;
        return each(together, m -> {
            String y = "y" + m + "_";
            return "{\ndouble y = " + source.apply(m) + " * scale"
                    + each(w, d -> " - c" + (w + 1 - d) + " * " + y + (w + 1 - d))
                    + ";\nif (fabs(y) < 1.0e-280) { y = 0.0; }\n"
                    + each(w - 1, d -> y + (w + 1 - d) + " = " + y + (w - d) + "; ")
                    + y + "1 = y;\nwork[slot" + m + " + r * lanes] = y;\n}\n";
        });
    }
}
