package org.molten.solver.linear;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.grid.Axis;
import org.molten.kernels.Device;
import org.molten.kernels.Script;
import org.molten.kernels.SparsePattern;

/**
 * Cuts a banded matrix into partitions, with separators between them that are as wide as the band. Each partition has
 * its own bandwidth, so wide boundary stencils cost only the two at the ends. The separators form a smaller banded
 * system, with a layout of its own. Where coefficients are constant, equal partitions are of one kind and share factors.
 */
final class BandedLayout {
    /** Locates partition {@code p}: its row r is at {@code slot + r·lanes} in vectors, and {@code kept + r·lanes} in factors. */
    static final String PARTITION = """
            int first = starts[p];
            int size = starts[p + 1] - separator - first;
            int slot = p / lanes * longest * lanes + p % lanes;
            int kind = kinds[p];
            int kept = kind / lanes * longest * lanes + kind % lanes;
            """;

    private static final int WIDEST_PARTITIONED = 48;
    private static final int LEAST_PARTITION = 250;

    final Device device;
    final SparsePattern pattern;
    final int partitions;
    final int separator;
    final int lanes;
    final int longest;
    final int bandwidth;
    final long bandLength;
    final int kindCount;
    final int usualWidth;
    final @Nullable BandedLayout reduced;

    private final int[] order;
    private final int[] positions;
    private final int[] starts;
    private final int[] kinds;
    private final int[] samples;
    private final int[] widths;
    private final int[] bases;
    private @Nullable Script names;

    /** {@code order} lists the rows so that the band is narrow. Away from the ends they repeat with {@code period}, unless it is 0. */
    BandedLayout(Device device, SparsePattern pattern, int[] order, int period) {
        this.device = device;
        this.pattern = pattern;
        this.order = order;
        int rows = order.length;
        positions = new int[rows];
        for (int position = 0; position < rows; position++) {
            positions[order[position]] = position;
        }
        bandwidth = width(0, rows);
        partitions = bandwidth > WIDEST_PARTITIONED ? 1 : Math.max(1, rows / Math.max(LEAST_PARTITION, 16 * bandwidth));
        separator = partitions == 1 ? 0 : Math.max(1, width(4 * bandwidth, rows - 4 * bandwidth));
        lanes = Math.min(partitions, device.interleave());
        starts = IntStream.rangeClosed(0, partitions)
                .map(p -> (int) ((long) p * (rows + separator) / partitions))
                .toArray();
        longest = (rows + separator + partitions - 1) / partitions - separator;
        Map<List<Integer>, Integer> known = new HashMap<>();
        kinds = new int[partitions];
        int[] firstOfKind = new int[partitions];
        for (int p = partitions - 1; p >= 0; p--) {
            boolean repeats = period > 0 && p > 0 && p < partitions - 1;
            kinds[p] = known.computeIfAbsent(
                    repeats ? List.of(starts[p] % period, starts[p + 1] - starts[p]) : List.of(p),
                    unused -> known.size());
            firstOfKind[kinds[p]] = p;
        }
        kindCount = known.size();
        samples = Arrays.copyOf(firstOfKind, kindCount);
        widths = Arrays.stream(samples)
                .map(p -> width(starts[p], starts[p + 1] - separator))
                .toArray();
        bases = new int[kindCount];
        long length = 0;
        for (int group = 0; group < kindCount; group += lanes) {
            int end = Math.min(kindCount, group + lanes);
            int widest = Arrays.stream(widths, group, end).max().orElse(0);
            for (int p = group; p < end; p++) {
                widths[p] = widest;
                bases[p] = (int) (length + p - group);
            }
            // Row swaps let the upper triangle grow to twice the band.
            length += (3L * widest + 1) * longest * lanes;
        }
        bandLength = length;
        usualWidth = widths[kinds[partitions / 2]];
        reduced = partitions == 1
                ? null
                : new BandedLayout(
                        device,
                        reducedPattern(),
                        IntStream.range(0, reducedRows()).toArray(),
                        0);
    }

    /** Orders a grid's entries node by node, the shorter axis first. A periodic axis is folded: 0, n-1, 1, n-2, … */
    static int[] order(Axis x, Axis y, int components) {
        int nx = x.size();
        int ny = y.size();
        boolean rowsFirst = nx * (y.periodic() ? 2 : 1) <= ny * (x.periodic() ? 2 : 1);
        return IntStream.range(0, nx * ny * components)
                .map(position -> {
                    int node = position / components;
                    int i = fold(rowsFirst ? node % nx : node / ny, x);
                    int j = fold(rowsFirst ? node / nx : node % ny, y);
                    return (position % components * ny + j) * nx + i;
                })
                .toArray();
    }

    private static int fold(int k, Axis axis) {
        return !axis.periodic() ? k : k % 2 == 0 ? k / 2 : axis.size() - 1 - k / 2;
    }

    private int width(int from, int to) {
        int widest = 0;
        for (int position = from; position < to; position++) {
            int row = order[position];
            for (int e = pattern.rowStarts()[row]; e < pattern.rowStarts()[row + 1]; e++) {
                widest = Math.max(widest, Math.abs(positions[pattern.columns()[e]] - position));
            }
        }
        return widest;
    }

    private SparsePattern reducedPattern() {
        return SparsePattern.of(
                reducedRows(),
                row -> IntStream.range(
                        Math.max(0, row / separator - 1) * separator,
                        Math.min(partitions - 1, row / separator + 2) * separator));
    }

    int reducedRows() {
        return (partitions - 1) * separator;
    }

    /** The length of an array with one entry for each row of this many partitions. */
    int lengthFor(int count) {
        return (count + lanes - 1) / lanes * lanes * longest;
    }

    /** The tables, and the work space that all factorisations share. */
    Script names() {
        if (names == null) {
            names = pattern.script(device, "")
                    .with("order", device.constant(order))
                    .with("positions", device.constant(positions))
                    .with("starts", device.constant(starts))
                    .with("widths", device.constant(widths))
                    .with("bases", device.constant(bases))
                    .with("partitions", partitions)
                    .with("separator", separator)
                    .with("lanes", lanes)
                    .with("longest", longest)
                    .with("kinds", device.constant(kinds))
                    .with("samples", device.constant(samples))
                    .with("plane", lengthFor(kindCount))
                    .with("work", device.doubles(lengthFor(partitions)));
        }
        return names;
    }
}
