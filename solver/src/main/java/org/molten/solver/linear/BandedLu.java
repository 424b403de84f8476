package org.molten.solver.linear;

import static org.molten.kernels.Script.each;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.Factors;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Script;
import org.molten.kernels.Slot;
import org.molten.kernels.expr.Expr;

/**
 * A partitioned banded solver. Each work item factors one partition, with row scaling and partial pivoting, and solves
 * for its spikes: its response to the separators on either side. A solve sweeps the partitions, solves the Schur
 * complement on the separators by the same method, and subtracts the spikes.
 */
final class BandedLu implements Factors {
    /** Entry (r, c) of a partition is at {@code origin + (r·pitch + c)·lanes}. */
    private static final String BAND = BandedLayout.PARTITION + """
            int w = widths[kind];
            int pitch = 3 * w;
            int origin = bases[kind] + w * lanes;
            """;

    private static final String SCATTER = """
            for (int r = 0; r < size; r++) {
                int row = order[first + r];
                for (int c = r - w; c <= r + 2 * w; c++) { band[origin + (r * pitch + c) * lanes] = 0.0; }
                for (int k = 0; k < 2 * separator; k++) { spikes[k * plane + kept + r * lanes] = 0.0; }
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
    private static final String ELIMINATE = """
            int reach = w;
            for (int k = 0; k < size; k++) {
                int lastRow = min(size - 1, k + w);
                int best = k;
                for (int r = k + 1; r <= lastRow; r++) {
                    if (fabs(band[origin + (r * pitch + k) * lanes]) > 2.0 * fabs(band[origin + (best * pitch + k) * lanes])) { best = r; }
                }
                pivots[kept + k * lanes] = best;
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
            reaches[kind] = reach;
            """;

    /** Solves in place in {@code vector}, from {@code at}. Decaying tails are cut before they turn subnormal and slow. */
    private static final String SWEEPS = """
            for (int k = 0; k < size; k++) {
                int swapped = at + pivots[kept + k * lanes] * lanes;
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
            int upper = reaches[kind];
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
    private static final String SEPARATOR_ROW = "int p = i / separator;\n" + BandedLayout.PARTITION + """
            int row = order[first + size + i % separator];
            int tail = slot + (size - separator) * lanes;
            int head = slots[p + 1];
            int edge = 3 * separator * i;
            """;

    private static final String SCHUR = SEPARATOR_ROW + """
            for (int c = 0; c < 3 * separator; c++) { edges[edge + c] = 0.0; }
            int twin = starts[min(p, lastDistinct) + 1] - separator;
            row = order[twin + i % separator];
            for (int e = rowStarts[row]; e < rowStarts[row + 1]; e++) {
                edges[edge + positions[columns[e]] - (twin - separator)] = values[e];
            }
            tail += kept - slot;
            head = kinds[p + 1] / lanes * longest * lanes + kinds[p + 1] % lanes;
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

    /**
     * On a fine grid, the Schur complement's entries lose to rounding what sets the matrix apart from a singular one: its row
     * sums. Reducing the true sums gives those of the complement, and the diagonal takes up any difference of rounding's size.
     */
    private static final String BALANCE = """
            double gap = reducedB[i];
            for (int e = schurStarts[i]; e < schurStarts[i + 1]; e++) { gap -= schur[e]; }
            if (fabs(gap) < 1.0e-10 * fabs(edges[3 * separator * i + separator + i % separator])) {
                schur[schurStarts[i] + i - max(0, i / separator - 1) * separator] += gap;
            }
            """;

    private static final String GATHER = """
            int at = slot;
            for (int r = 0; r < size; r++) { vector[at + r * lanes] = b[order[first + r]] * scales[kept + r * lanes]; }
            """;

    private static final String REDUCE = SEPARATOR_ROW + """
            double sum = b[row];
            for (int c = 0; c < separator; c++) {
                sum -= edges[edge + c] * work[tail + c * lanes] + edges[edge + 2 * separator + c] * work[head + c * lanes];
            }
            reducedB[i] = sum;
            """;

    private static final Pattern ORDERED = Pattern.compile("order\\[([^]]*)]");

    private final Slot right = new Slot();
    private final Slot solution = new Slot();
    private final Launch factor;
    private final Launch solve;

    /** {@code rowSums}, if given, holds the sums of the rows of {@code values} without their rounding errors. Factoring spoils it. */
    BandedLu(BandedLayout layout, Buffer values, @Nullable Buffer rowSums) {
        Device device = layout.device;
        Buffer reducedB = device.doubles(layout.reducedRows());
        Buffer reducedX = device.doubles(layout.reducedRows());
        Buffer spikes = device.doubles(2L * layout.separator * layout.lengthFor(layout.kindCount));
        Script names = new Script("")
                .with(layout.names())
                .with("values", values)
                .with("band", device.doubles(layout.bandLength))
                .with("spikes", spikes)
                .with("scales", device.doubles(layout.lengthFor(layout.kindCount)))
                .with("pivots", device.ints(layout.lengthFor(layout.kindCount)))
                .with("reaches", device.ints(layout.kindCount))
                .with("edges", device.doubles(3L * layout.separator * layout.reducedRows()))
                .with("reducedB", reducedB)
                .with("reducedX", reducedX)
                .with("b", right)
                .with("x", solution);
        if (layout.inPlace) {
            names.with("work", solution);
        }
        Box partitions = Box.line(layout.partitions);
        String sample = "int p = samples[i];\n" + BAND;
        List<Launch> factoring = new ArrayList<>();
        List<Launch> solving = new ArrayList<>();
        factoring.add(launch(layout, "band_factor", sample + SCATTER + ELIMINATE, names, Box.line(layout.kindCount)));
        UnrolledSweep unrolled = UnrolledSweep.of(layout);
        names.with(unrolled.names());
        String general = "if (!" + UnrolledSweep.COVERS + ") {\n" + (GATHER + SWEEPS).replace("vector", "work") + "}\n";
        solving.add(launch(layout, "band_unrolled", unrolled.text(BAND), names, Box.line(unrolled.items())));
        solving.add(launch(layout, "band_sweep", "int p = i;\n" + BAND + general, names, partitions));
        BandedLayout reduced = layout.reduced;
        if (reduced != null) {
            Buffer schur = device.doubles(reduced.pattern.columns().length);
            names.with("schur", schur).with("schurStarts", device.constant(reduced.pattern.rowStarts()));
            BandedLu inner = new BandedLu(reduced, schur, rowSums == null ? null : reducedB);
            Box separators = Box.line(layout.reducedRows());
            String spike = sample + "int at = j * plane + kept;\n" + SWEEPS.replace("vector", "spikes");
            factoring.add(launch(layout, "band_spikes", spike, names, Box.of(layout.kindCount, 2 * layout.separator)));
            factoring.add(launch(layout, "band_schur", SCHUR, names, separators));
            solving.add(launch(layout, "band_reduce", REDUCE, names, separators));
            if (rowSums != null) {
                factoring.add(() -> right.set(rowSums));
                factoring.add(() -> solution.set(rowSums));
                factoring.addAll(solving);
                factoring.add(launch(layout, "band_balance", BALANCE, names, separators));
            }
            factoring.add(inner::compute);
            solving.add(() -> inner.solve(reducedB, reducedX));
        }
        boolean innerApart = layout.inPlace && layout.sharesWidely();
        if (innerApart) {
            solving.add(finishInner(layout, spikes, reducedX));
        }
        names.with("innerEnd", innerApart ? layout.partitions - 1 : 0);
        solving.add(launch(layout, "band_finish", finish(layout.separator), names, partitions));
        factor = Launch.sequence(factoring);
        solve = Launch.sequence(solving);
    }

    /** {@link #finish} for the inner partitions as rows of one plane, which SIMD suits. */
    private Launch finishInner(BandedLayout layout, Buffer spikes, Buffer reducedX) {
        int separator = layout.separator;
        Element x = solution.grid(0, layout.innerLength());
        Expr value = x.get();
        for (int k = 0; k < 2 * separator; k++) {
            Element spike = spikes.grid(k * layout.lengthFor(layout.kindCount) + layout.longest, 0);
            value = value.minus(spike.get().times(new Element(reducedX, 0, separator, k - separator, 0).get()));
        }
        return layout.device.launch(
                new Kernel("band_finish_inner").frequent().store(x, value),
                new Box(0, layout.innerLength() - separator, 1, layout.partitions - 1));
    }

    /** x = y - spikes·(the separators on both sides). It leaves out the rows of inner partitions before {@code innerEnd}. */
    private static String finish(int separator) {
        return "int p = i;\n" + BandedLayout.PARTITION
                + each(
                        separator,
                        k -> "double left" + k + " = p == 0 ? 0.0 : reducedX[(p - 1) * separator + " + (k - 1) + "];\n"
                                + "double right" + k + " = p == partitions - 1 ? 0.0 : reducedX[p * separator + "
                                + (k - 1) + "];\n"
                                + "if (p != partitions - 1) { x[order[first + size + " + (k - 1) + "]] = right" + k
                                + "; }\n")
                + "for (int r = p > 0 && p < innerEnd ? size : 0; r < size; r++) {\nx[order[first + r]] = work[slot + r * lanes]"
                + each(
                        separator,
                        k -> " - spikes[" + (k - 1) + " * plane + kept + r * lanes] * left" + k + " - spikes["
                                + (separator + k - 1) + " * plane + kept + r * lanes] * right" + k)
                + ";\n}\n";
    }

    private static Launch launch(BandedLayout layout, String name, String text, Script names, Box box) {
        // Without an interleave or a reordering, the compiler can drop their multiplications and lookups.
        String plain = layout.lanes == 1 ? text.replace("lanes", "1") : text;
        Script script = new Script(layout.inPlace ? ORDERED.matcher(plain).replaceAll("($1)") : plain).with(names);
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
