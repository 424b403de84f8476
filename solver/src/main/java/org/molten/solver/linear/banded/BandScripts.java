package org.molten.solver.linear.banded;

import org.molten.kernels.Script;

/** The text of {@link BandedLu}'s kernels. They see the names that it and {@link BandedLayout#names} bind, and those of a {@link Team}. */
final class BandScripts {
    private BandScripts() {}

    /** Entry (r, c) of a partition is at {@code origin + (r·pitch + c)·lanes}. */
    static final String BAND = BandedLayout.PARTITION + """
            int w = widths[kind];
            int pitch = 3 * w;
            int origin = bases[kind] + w * lanes;
            """;

    static final String SCATTER = """
            for (int r = (int) from + mate; r < min(size, (int) to); r += mates) {
                int row = order[first + r];
                for (int c = r - w; c <= r + 2 * w; c++) { band[origin + (r * pitch + c) * lanes] = 0.0; }
                for (int m = 0; m < 2 * separator; m++) { spikes[m * plane + kept + r * lanes] = 0.0; }
                double most = 0.0;
                for (int e = rowStarts[row]; e < rowStarts[row + 1]; e++) {
                    if (fabs(values[e]) > most) { most = fabs(values[e]); }
                }
                double scale = 1.0 / most;
                scales[kept + r * lanes] = scale;
                for (int e = rowStarts[row]; e < rowStarts[row + 1]; e++) {
                    int c = positions[columns[e]] - first;
                    if (c >= 0 && c < size) {
                        band[origin + (r * pitch + c) * lanes] = values[e] * scale;
                    } else {
                        spikes[(separator + (c < 0 ? c : c - size)) * plane + kept + r * lanes] = values[e] * scale;
                    }
                }
            }
            """;

    /** The diagonal holds reciprocals. {@code reach} is how far the upper triangle has grown. */
    static final String ELIMINATE = """
            int reach = from == 0.0 ? w : reaches[kind];
            meet;
            for (int m = (int) from; m < min(size, (int) to); m++) {
                int lastRow = min(size - 1, m + w);
                int top = origin + m * pitch * lanes;
                int best = m;
                double pivot = band[top + m * lanes];
                for (int r = m + 1; r <= lastRow; r++) {
                    double other = band[origin + (r * pitch + m) * lanes];
                    if (fabs(other) > 2.0 * fabs(pivot)) { best = r; pivot = other; }
                }
                if (best != m) { reach = 2 * w; }
                int lastColumn = min(size - 1, m + reach);
                double reciprocal = 1.0 / pivot;
                meet;
                for (int c = m + mate; best != m && c <= lastColumn; c += mates) {
                    double held = band[top + c * lanes];
                    band[top + c * lanes] = band[origin + (best * pitch + c) * lanes];
                    band[origin + (best * pitch + c) * lanes] = held;
                }
                meet;
                if (mate == 0) { pivots[kept + m * lanes] = best; band[top + m * lanes] = reciprocal; }
                for (int r = m + 1 + mate; r <= lastRow; r += mates) { band[origin + (r * pitch + m) * lanes] *= reciprocal; }
                meet;
                for (int r = m + 1 + rowMate; r <= lastRow; r += rowMates) {
                    int below = origin + r * pitch * lanes;
                    double factor = band[below + m * lanes];
                    for (int c = m + 1 + columnMate; factor != 0.0 && c <= lastColumn; c += columnMates) { band[below + c * lanes] -= factor * band[top + c * lanes]; }
                }
                meet;
            }
            if (mate == 0) { reaches[kind] = reach; }
            """;

    /**
     * Solves in place in {@code vector}, from {@code at}: the first {@code longest} turns go down, and the rest up. Decaying tails
     * are cut before they turn subnormal and slow.
     */
    static final String SWEEPS = """
            for (int m = (int) from; m < min(size, (int) to); m++) {
                int own = at + m * lanes;
                int swapped = at + pivots[kept + m * lanes] * lanes;
                double held = vector[own];
                double y = vector[swapped];
                if (fabs(y) < 1.0e-280) { y = 0.0; }
                meet;
                if (mate == 0) { vector[swapped] = held; vector[own] = y; }
                meet;
                int diagonal = origin + (m * pitch + m) * lanes;
                for (int gap = min(w, size - 1 - m) - mate; gap > 0; gap -= mates) { vector[own + gap * lanes] -= band[diagonal + gap * pitch * lanes] * y; }
                meet;
            }
            int upper = reaches[kind];
            for (int m = size - 1 - max(0, (int) from - longest); m >= max(0, size + longest - (int) to); m--) {
                int own = at + m * lanes;
                int diagonal = origin + (m * pitch + m) * lanes;
                double y = vector[own] * band[diagonal];
                if (fabs(y) < 1.0e-280) { y = 0.0; }
                meet;
                if (mate == 0) { vector[own] = y; }
                for (int gap = min(upper, m) - mate; gap > 0; gap -= mates) { vector[own - gap * lanes] -= band[diagonal - gap * pitch * lanes] * y; }
                meet;
            }
            """;

    /** Separator row i, between partitions p and p + 1; {@code tail} and {@code head} are their rows next to it. */
    static final String SEPARATOR_ROW = "int p = i / separator;\n" + BandedLayout.PARTITION + """
            int row = order[first + size + i % separator];
            int tail = slot + (size - separator) * lanes;
            int head = slots[p + 1];
            int edge = 3 * separator * i;
            """;

    static final String SCHUR = SEPARATOR_ROW + """
            for (int c = 0; c < 3 * separator; c++) { edges[edge + c] = 0.0; }
            int twin = starts[min(p, lastDistinct) + 1] - separator;
            row = order[twin + i % separator];
            for (int e = rowStarts[row]; e < rowStarts[row + 1]; e++) {
                edges[edge + positions[columns[e]] - (twin - separator)] = values[e];
            }
            tail += kept - slot;
            head = kinds[p + 1] / lanes * longest * lanes + kinds[p + 1] % lanes;
            int next = schurStarts[i];
            for (int m = p == 0 ? separator : 0; m < (p == partitions - 2 ? 2 : 3) * separator; m++) {
                double sum = m >= separator && m < 2 * separator ? edges[edge + m] : 0.0;
                for (int c = 0; c < separator; c++) {
                    if (m < 2 * separator) { sum -= edges[edge + c] * spikes[m * plane + tail + c * lanes]; }
                    if (m >= separator) { sum -= edges[edge + 2 * separator + c] * spikes[(m - separator) * plane + head + c * lanes]; }
                }
                schur[next++] = sum;
            }
            """;

    /**
     * On a fine grid, the Schur complement's entries lose to rounding what sets the matrix apart from a singular one: its row
     * sums. Reducing the true sums gives those of the complement, and the diagonal takes up any difference of rounding's size.
     */
    static final String BALANCE = """
            double gap = reducedB[i];
            for (int e = schurStarts[i]; e < schurStarts[i + 1]; e++) { gap -= schur[e]; }
            if (fabs(gap) < 1.0e-10 * fabs(edges[3 * separator * i + separator + i % separator])) {
                schur[schurStarts[i] + i - max(0, i / separator - 1) * separator] += gap;
            }
            """;

    static final String REDUCE = SEPARATOR_ROW + """
            double sum = b[row];
            for (int c = 0; c < separator; c++) {
                sum -= edges[edge + c] * work[tail + c * lanes] + edges[edge + 2 * separator + c] * work[head + c * lanes];
            }
            reducedB[i] = sum;
            """;

    /** Column j of the inverse starts as that of the identity, scaled. */
    static final String UNIT_COLUMN = """
            int at = j * size;
            for (int r = mate; from == 0.0 && r < size; r += mates) { vector[at + r] = r == j ? scales[r] : 0.0; }
            meet;
            """;

    static final String TIMES_INVERSE = """
            double sum = 0.0;
            for (int m = 0; m < longest; m++) { sum += inverse[m * longest + i] * b[order[m]]; }
            x[order[i]] = sum;
            """;

    /** Separators this wide would not fit in registers. */
    private static final String FINISH_WIDE = """
            for (int r = mate; p != partitions - 1 && r < separator; r += mates) { x[order[first + size + r]] = reducedX[p * separator + r]; }
            for (int r = p > 0 && p < innerEnd ? size : mate; r < size; r += mates) {
                double sum = work[slot + r * lanes];
                for (int c = p == 0 ? separator : 0; c < (p == partitions - 1 ? 1 : 2) * separator; c++) {
                    sum -= spikes[c * plane + kept + r * lanes] * reducedX[(p - 1) * separator + c];
                }
                x[order[first + r]] = sum;
            }
            """;

    /** Copies a partition's scaled right side into {@code vector}. */
    static String gather(BandedLayout layout) {
        return "int at = slot;\nfor (int r = mate; from == 0.0 && r < size; r += mates) { vector[at + r * lanes] = b["
                + layout.row("first + r") + "] * scales[kept + r * lanes]; }\nmeet;\n";
    }

    /** x = y - spikes·(the separators on both sides). It leaves out the rows of inner partitions before {@code innerEnd}. */
    static String finish(BandedLayout layout) {
        int separator = layout.separator;
        if (separator > BandedLayout.WIDEST_ALONE || !layout.team.isAlone()) {
            return "int p = i;\n" + BandedLayout.PARTITION + FINISH_WIDE;
        }
        return "int p = i;\n" + BandedLayout.PARTITION
                + Script.each(
                        separator,
                        n -> "double left" + n + " = p == 0 ? 0.0 : reducedX[(p - 1) * separator + " + (n - 1) + "];\n"
                                + "double right" + n + " = p == partitions - 1 ? 0.0 : reducedX[p * separator + "
                                + (n - 1) + "];\n"
                                + "if (p != partitions - 1) { x[" + layout.row("first + size + " + (n - 1))
                                + "] = right" + n + "; }\n")
                + "for (int r = p > 0 && p < innerEnd ? size : 0; r < size; r++) {\nx[" + layout.row("first + r")
                + "] = work[slot + r * lanes]"
                + Script.each(
                        separator,
                        n -> " - spikes[" + (n - 1) + " * plane + kept + r * lanes] * left" + n + " - spikes["
                                + (separator + n - 1) + " * plane + kept + r * lanes] * right" + n)
                + ";\n}\n";
    }
}
