package org.molten.solver.linear;

import java.util.ArrayList;
import java.util.List;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Script;
import org.molten.kernels.Slot;

/**
 * A partitioned banded solver. Each work item factors one partition, with row scaling and partial pivoting, and solves
 * for its spikes: its response to the separators on either side. A solve sweeps the partitions, solves the Schur
 * complement on the separators by the same method, and subtracts the spikes.
 */
final class BandedLu implements Factorisations.Factors {
    /** Entry (r, c) of a partition is at {@code origin + (r·pitch + c)·lanes}. */
    private static final String BAND = BandedLayout.PARTITION
            + """
            int w = widths[p];
            int pitch = 3 * w;
            int origin = bases[p] + w * lanes;
            """;

    private static final String SCATTER =
            """
            for (int r = 0; r < size; r++) {
                int row = order[first + r];
                for (int c = r - w; c <= r + 2 * w; c++) { band[origin + (r * pitch + c) * lanes] = 0.0; }
                for (int k = 0; k < 2 * separator; k++) { spikes[k * plane + slot + r * lanes] = 0.0; }
                double most = 0.0;
                for (int e = rowStarts[row]; e < rowStarts[row + 1]; e++) {
                    if (fabs(values[e]) > most) { most = fabs(values[e]); }
                }
                double scale = 1.0 / most;
                scales[slot + r * lanes] = scale;
                for (int e = rowStarts[row]; e < rowStarts[row + 1]; e++) {
                    int c = positions[columns[e]] - first;
                    if (c >= 0 && c < size) {
                        band[origin + (r * pitch + c) * lanes] = values[e] * scale;
                    } else {
                        spikes[(separator + (c < 0 ? c : c - size)) * plane + slot + r * lanes] = values[e] * scale;
                    }
                }
            }
            """;

    /** The diagonal holds reciprocals. {@code reach} is how far the upper triangle has grown. */
    private static final String ELIMINATE =
            """
            int reach = w;
            for (int k = 0; k < size; k++) {
                int lastRow = min(size - 1, k + w);
                int best = k;
                for (int r = k + 1; r <= lastRow; r++) {
                    if (fabs(band[origin + (r * pitch + k) * lanes]) > 2.0 * fabs(band[origin + (best * pitch + k) * lanes])) { best = r; }
                }
                pivots[slot + k * lanes] = best;
                if (best != k) { reach = 2 * w; }
                int lastColumn = min(size - 1, k + reach);
                int top = origin + k * pitch * lanes;
                for (int c = k; best != k && c <= lastColumn; c++) {
                    double held = band[top + c * lanes];
                    band[top + c * lanes] = band[origin + (best * pitch + c) * lanes];
                    band[origin + (best * pitch + c) * lanes] = held;
                }
                double reciprocal = 1.0 / band[top + k * lanes];
                band[top + k * lanes] = reciprocal;
                for (int r = k + 1; r <= lastRow; r++) {
                    int below = origin + r * pitch * lanes;
                    double factor = band[below + k * lanes] * reciprocal;
                    band[below + k * lanes] = factor;
                    for (int c = k + 1; factor != 0.0 && c <= lastColumn; c++) { band[below + c * lanes] -= factor * band[top + c * lanes]; }
                }
            }
            reaches[p] = reach;
            """;

    /** Solves in place in {@code vector}, from {@code at}. Decaying tails are cut before they turn subnormal and slow. */
    private static final String SWEEPS =
            """
            for (int k = 0; k < size; k++) {
                int swapped = at + pivots[slot + k * lanes] * lanes;
                double y = vector[swapped];
                vector[swapped] = vector[at + k * lanes];
                if (fabs(y) < 1.0e-280) { y = 0.0; }
                vector[at + k * lanes] = y;
                int entry = origin + (k * pitch + k) * lanes;
                int target = at + k * lanes;
                for (int left = min(w, size - 1 - k); left != 0; left--) {
                    entry += pitch * lanes;
                    target += lanes;
                    vector[target] -= band[entry] * y;
                }
            }
            int upper = reaches[p];
            for (int k = size - 1; k >= 0; k--) {
                int diagonal = origin + (k * pitch + k) * lanes;
                int own = at + k * lanes;
                double y = vector[own];
                for (int gap = min(upper, size - 1 - k) * lanes; gap != 0; gap -= lanes) { y -= band[diagonal + gap] * vector[own + gap]; }
                y *= band[diagonal];
                if (fabs(y) < 1.0e-280) { y = 0.0; }
                vector[own] = y;
            }
            """;

    /** Separator row i, between partitions p and p + 1; {@code tail} and {@code head} are their rows next to it. */
    private static final String SEPARATOR_ROW = "int p = i / separator;\n" + BandedLayout.PARTITION
            + """
            int row = order[first + size + i % separator];
            int tail = slot + (size - separator) * lanes;
            int head = (p + 1) / lanes * longest * lanes + (p + 1) % lanes;
            int edge = 3 * separator * i;
            """;

    private static final String SCHUR = SEPARATOR_ROW
            + """
            for (int c = 0; c < 3 * separator; c++) { edges[edge + c] = 0.0; }
            for (int e = rowStarts[row]; e < rowStarts[row + 1]; e++) {
                edges[edge + positions[columns[e]] - (first + size - separator)] = values[e];
            }
            int next = schurStarts[i];
            for (int k = p == 0 ? separator : 0; k < (p == partitions - 2 ? 2 : 3) * separator; k++) {
                double sum = k >= separator && k < 2 * separator ? edges[edge + k] : 0.0;
                for (int c = 0; c < separator; c++) {
                    if (k < 2 * separator) { sum -= edges[edge + c] * spikes[k * plane + tail + c * lanes]; }
                    if (k >= separator) { sum -= edges[edge + 2 * separator + c] * spikes[(k - separator) * plane + head + c * lanes]; }
                }
                schur[next++] = sum;
            }
            """;

    private static final String GATHER =
            """
            int at = slot;
            for (int r = 0; r < size; r++) { vector[at + r * lanes] = b[order[first + r]] * scales[at + r * lanes]; }
            """;

    private static final String REDUCE = SEPARATOR_ROW
            + """
            double sum = b[row];
            for (int c = 0; c < separator; c++) {
                sum -= edges[edge + c] * work[tail + c * lanes] + edges[edge + 2 * separator + c] * work[head + c * lanes];
            }
            reducedB[i] = sum;
            """;

    private static final String FINISH = "int p = i;\n" + BandedLayout.PARTITION
            + """
            for (int k = p == 0 ? separator : 0; k < (p == partitions - 1 ? 1 : 2) * separator; k++) {
                double known = reducedX[(p - 1) * separator + k];
                int spike = k * plane + slot;
                for (int r = 0; r < size * lanes; r += lanes) { work[slot + r] -= spikes[spike + r] * known; }
                if (k >= separator) { x[order[first + size + k - separator]] = known; }
            }
            for (int r = 0; r < size; r++) { x[order[first + r]] = work[slot + r * lanes]; }
            """;

    private final Slot right = new Slot();
    private final Slot solution = new Slot();
    private final Launch factor;
    private final Launch solve;

    BandedLu(BandedLayout layout, Buffer values) {
        Device device = layout.device;
        Buffer reducedB = device.doubles(layout.reducedRows());
        Buffer reducedX = device.doubles(layout.reducedRows());
        Buffer spikes = device.doubles(2L * layout.separator * layout.vectorLength());
        Script names = new Script("")
                .with(layout.names())
                .with("values", values)
                .with("band", device.doubles(layout.bandLength))
                .with("spikes", spikes)
                .with("scales", device.doubles(layout.vectorLength()))
                .with("pivots", device.ints(layout.vectorLength()))
                .with("reaches", device.ints(layout.partitions))
                .with("edges", device.doubles(3L * layout.separator * layout.reducedRows()))
                .with("reducedB", reducedB)
                .with("reducedX", reducedX)
                .with("b", right)
                .with("x", solution);
        Box partitions = Box.line(layout.partitions);
        String own = "int p = i;\n" + BAND;
        List<Launch> factoring = new ArrayList<>();
        List<Launch> solving = new ArrayList<>();
        factoring.add(launch(layout, "band_factor", own + SCATTER + ELIMINATE, names, partitions));
        solving.add(launch(layout, "band_sweep", own + (GATHER + SWEEPS).replace("vector", "work"), names, partitions));
        BandedLayout reduced = layout.reduced;
        if (reduced != null) {
            Buffer schur = device.doubles(reduced.pattern.columns().length);
            names.with("schur", schur).with("schurStarts", device.constant(reduced.pattern.rowStarts()));
            BandedLu inner = new BandedLu(reduced, schur);
            Box separators = Box.line(layout.reducedRows());
            String spike = own + "int at = j * plane + slot;\n" + SWEEPS.replace("vector", "spikes");
            factoring.add(launch(layout, "band_spikes", spike, names, Box.of(layout.partitions, 2 * layout.separator)));
            factoring.add(launch(layout, "band_schur", SCHUR, names, separators));
            factoring.add(inner::compute);
            solving.add(launch(layout, "band_reduce", REDUCE, names, separators));
            solving.add(() -> inner.solve(reducedB, reducedX));
        }
        solving.add(launch(layout, "band_finish", FINISH, names, partitions));
        factor = Launch.sequence(factoring);
        solve = Launch.sequence(solving);
    }

    private static Launch launch(BandedLayout layout, String name, String text, Script names, Box box) {
        // A literal 1 lets the compiler drop the multiplications by the interleave.
        Script script = new Script(layout.lanes == 1 ? text.replace("lanes", "1") : text).with(names);
        int cost = text.contains("edge") ? layout.separator : layout.longest * Math.min(layout.bandwidth, 4);
        return layout.device.launch(new Kernel(name).run(script).costing(cost), box);
    }

    @Override
    public void compute() {
        factor.run();
    }

    @Override
    public void solve(Buffer b, Buffer x) {
        right.set(b);
        solution.set(x);
        solve.run();
    }
}
