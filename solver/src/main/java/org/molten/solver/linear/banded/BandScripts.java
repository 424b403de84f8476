package org.molten.solver.linear.banded;

import org.molten.kernels.Script;

/** The text of {@link BandedLu}'s kernels. They see the names that it and {@link BandedLayout#names} bind. */
final class BandScripts {
    private BandScripts() {}

    /** Entry (r, c) of a partition is at {@code origin + (r·pitch + c)·lanes}. */
    static final String BAND = BandedLayout.PARTITION + """
            int w = widths[kind];
            int pitch = 3 * w;
            int origin = bases[kind] + w * lanes;
            """;

    static final String SCATTER = """
            for (int r = 0; r < size; r++) {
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
            int reach = w;
            for (int m = 0; m < size; m++) {
                int lastRow = min(size - 1, m + w);
                int best = m;
                for (int r = m + 1; r <= lastRow; r++) {
                    if (fabs(band[origin + (r * pitch + m) * lanes]) > 2.0 * fabs(band[origin + (best * pitch + m) * lanes])) { best = r; }
                }
                pivots[kept + m * lanes] = best;
                if (best != m) { reach = 2 * w; }
                int lastColumn = min(size - 1, m + reach);
                int top = origin + m * pitch * lanes;
                for (int c = m; best != m && c <= lastColumn; c++) {
                    double held = band[top + c * lanes];
                    band[top + c * lanes] = band[origin + (best * pitch + c) * lanes];
                    band[origin + (best * pitch + c) * lanes] = held;
                }
                double reciprocal = 1.0 / band[top + m * lanes];
                band[top + m * lanes] = reciprocal;
                for (int r = m + 1; r <= lastRow; r++) {
                    int below = origin + r * pitch * lanes;
                    double factor = band[below + m * lanes] * reciprocal;
                    band[below + m * lanes] = factor;
                    for (int c = m + 1; factor != 0.0 && c <= lastColumn; c++) { band[below + c * lanes] -= factor * band[top + c * lanes]; }
                }
            }
            reaches[kind] = reach;
            """;

    /** Solves in place in {@code vector}, from {@code at}. Decaying tails are cut before they turn subnormal and slow. */
    static final String SWEEPS = """
            for (int m = 0; m < size; m++) {
                int swapped = at + pivots[kept + m * lanes] * lanes;
                double y = vector[swapped];
                vector[swapped] = vector[at + m * lanes];
                if (fabs(y) < 1.0e-280) { y = 0.0; }
                vector[at + m * lanes] = y;
                int entry = origin + (m * pitch + m) * lanes;
                int target = at + m * lanes;
                for (int left = min(w, size - 1 - m); left != 0; left--) {
                    entry += pitch * lanes;
                    target += lanes;
                    vector[target] -= band[entry] * y;
                }
            }
            int upper = reaches[kind];
            for (int m = size - 1; m >= 0; m--) {
                int diagonal = origin + (m * pitch + m) * lanes;
                int own = at + m * lanes;
                double y = vector[own];
                for (int gap = min(upper, size - 1 - m) * lanes; gap != 0; gap -= lanes) { y -= band[diagonal + gap] * vector[own + gap]; }
                y *= band[diagonal];
                if (fabs(y) < 1.0e-280) { y = 0.0; }
                vector[own] = y;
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

    /** Copies a partition's scaled right side into {@code vector}. */
    static String gather(BandedLayout layout) {
        return "int at = slot;\nfor (int r = 0; r < size; r++) { vector[at + r * lanes] = b[" + layout.row("first + r")
                + "] * scales[kept + r * lanes]; }\n";
    }

    /** x = y - spikes·(the separators on both sides). It leaves out the rows of inner partitions before {@code innerEnd}. */
    static String finish(BandedLayout layout) {
        int separator = layout.separator;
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
