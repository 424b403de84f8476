package org.molten.solver.linear.banded;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Grid;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Script;
import org.molten.kernels.SparsePattern;
import org.molten.kernels.Team;

/**
 * Cuts a banded matrix into partitions, with separators between them that are as wide as the band. Each partition has
 * its own bandwidth, so wide boundary stencils cost only the two at the ends. The separators form a smaller banded
 * system, with a layout of its own. Where coefficients are constant, all partitions but the two at the ends
 * are of one kind and share factors.
 */
public final class BandedLayout {
    /** Locates partition {@code p}: its row r is at {@code slot + r·lanes} in vectors, and {@code kept + r·lanes} in factors. */
    static final String PARTITION = """
            int first = starts[p];
            int size = starts[p + 1] - separator - first;
            int slot = slots[p];
            int kind = kinds[p];
            int kept = kind / lanes * longest * lanes + kind % lanes;
            """;

    static final int WIDEST_PARTITIONED = 48;
    private static final int LEAST_PARTITION = 250;
    private static final int LEAST_SHARING = 32;

    /** A GPU needs tens of thousands of threads, so its partitions are short. */
    private static final int LEAST_PARTITION_ON_GPU = 32;

    /** A wider band has enough work in each row for a team of threads. */
    static final int WIDEST_ALONE = 8;

    final Device device;
    final SparsePattern pattern;
    final int partitions;
    final int separator;
    final Team team;
    final int lanes;
    final int longest;
    final int bandwidth;
    final long bandLength;
    final int kindCount;
    final int usualWidth;
    final boolean repeats;

    /** Whether the rows are neither reordered nor interleaved, so that a solve can work in its result. */
    final boolean inPlace;

    final @Nullable BandedLayout reduced;

    private final int[] order;
    private final int[] positions;
    private final int[] starts;
    private final int[] kinds;
    private final int[] samples;
    private final int[] widths;
    private final int[] bases;
    private @Nullable Script names;
    private @Nullable Buffer work;

    /** {@code order} lists the rows so that the band is narrow. Away from the ends they repeat with {@code period}, unless it is 0. */
    public BandedLayout(Device device, SparsePattern pattern, int[] order, int period) {
        this(device, pattern, order, period, 0);
    }

    /** A layout with one partition. */
    public static BandedLayout whole(Device device, SparsePattern pattern, int[] order) {
        return new BandedLayout(device, pattern, order, 0, order.length);
    }

    /** Unless {@code block} is 0, the matrix is tridiagonal in blocks of that size, and a separator is one of them. */
    private BandedLayout(Device device, SparsePattern pattern, int[] order, int period, int block) {
        this.device = device;
        this.pattern = pattern;
        this.order = order;
        int rows = order.length;
        positions = new int[rows];
        boolean ordered = true;
        for (int position = 0; position < rows; position++) {
            positions[order[position]] = position;
            ordered &= order[position] == position;
        }
        bandwidth = width(0, rows);
        Team available = device.strengths().team();
        int length = available.isAlone()
                ? Math.max(LEAST_PARTITION, 16 * bandwidth)
                : Math.max(LEAST_PARTITION_ON_GPU, 8 * bandwidth);
        length += period > 0 ? Math.floorMod(-length, period) : 0;
        boolean whole = block > 0 ? block == rows : isTooWideToPartition();
        partitions = whole ? 1 : Math.max(1, (rows + (period > 0 ? length / 2 : 0)) / length);
        separator = partitions == 1 ? 0 : block > 0 ? block : Math.max(1, width(4 * bandwidth, rows - 4 * bandwidth));
        team = (partitions == 1 ? bandwidth : separator) > WIDEST_ALONE ? available : Team.ALONE;
        lanes = team.isAlone() ? Math.min(partitions, device.strengths().interleave()) : 1;
        inPlace = ordered && lanes == 1;
        repeats = period > 0;
        starts = new int[partitions + 1];
        kindCount = repeats ? Math.min(partitions, 3) : partitions;
        kinds = new int[partitions];
        int most = 0;
        for (int p = 1; p <= partitions; p++) {
            int even = (int) ((long) p * (rows + separator) / partitions);
            starts[p] = repeats && p < partitions ? p * length : even - even % Math.max(1, block);
            kinds[p - 1] = p == partitions ? kindCount - 1 : Math.min(p - 1, kindCount - 2);
            most = Math.max(most, starts[p] - starts[p - 1]);
        }
        longest = most - separator;
        samples = IntStream.range(0, kindCount)
                .map(kind -> kind == kindCount - 1 ? partitions - 1 : kind)
                .toArray();
        widths = Arrays.stream(samples)
                .map(p -> width(starts[p], starts[p + 1] - separator))
                .toArray();
        bases = new int[kindCount];
        long total = 0;
        for (int group = 0; group < kindCount; group += lanes) {
            int end = Math.min(kindCount, group + lanes);
            int widest = Arrays.stream(widths, group, end).max().orElse(0);
            for (int p = group; p < end; p++) {
                widths[p] = widest;
                bases[p] = (int) (total + p - group);
            }
            // Row swaps let the upper triangle grow to twice the band.
            total += (3L * widest + 1) * longest * lanes;
        }
        bandLength = total;
        usualWidth = widths[kinds[partitions / 2]];
        reduced = partitions == 1
                ? null
                : new BandedLayout(
                        device,
                        reducedPattern(),
                        IntStream.range(0, reducedRows()).toArray(),
                        0,
                        separator);
    }

    /** Whether so many partitions are of the inner kind, each in one piece, that kernels of their own pay. */
    boolean sharesWidely() {
        return repeats && lanes == 1 && partitions >= LEAST_SHARING;
    }

    /** The rows of an inner partition and its separator, where rows repeat. */
    int innerLength() {
        return starts[1];
    }

    boolean isTooWideToPartition() {
        return bandwidth > WIDEST_PARTITIONED;
    }

    /** The rows that a partitioned layout with a period reads: those of its first two partitions and its last, at the longest. */
    static IntPredicate sampledRows(int[] order, int period) {
        BitSet sampled = new BitSet(order.length);
        for (int k = 0; k < Math.min(order.length, 2 * (16 * WIDEST_PARTITIONED + period)); k++) {
            sampled.set(order[k]);
            sampled.set(order[order.length - 1 - k]);
        }
        return sampled::get;
    }

    /** Orders a grid's entries node by node, the shortest axis first. A periodic axis is folded: 0, n-1, 1, n-2, … */
    public static int[] order(Grid grid, int components) {
        int[] axes = IntStream.range(0, Box.AXES)
                .boxed()
                .sorted(Comparator.comparingInt(
                        axis -> grid.axis(axis).size() * (grid.axis(axis).periodic() ? 1 : 2)))
                .mapToInt(Integer::intValue)
                .toArray();
        int[] order = new int[grid.size() * components];
        int filled = 0;
        for (; filled < components; filled++) {
            order[filled] = grid.layout().inComponent(0, filled);
        }
        // Each axis repeats the order of those before it, once for each of its nodes.
        for (int axis : axes) {
            int block = filled;
            for (int k = 1; k < grid.axis(axis).size(); k++) {
                int shift = fold(k, grid.axis(axis)) * grid.layout().stride(axis);
                for (int entry = 0; entry < block; entry++) {
                    order[filled++] = order[entry] + shift;
                }
            }
        }
        return order;
    }

    /** The greatest distance of an entry from the diagonal, with the rows in some order. */
    static int bandwidth(SparsePattern pattern, int[] order) {
        int[] positions = new int[order.length];
        IntStream.range(0, order.length).forEach(position -> positions[order[position]] = position);
        return IntStream.range(0, order.length)
                .flatMap(row -> Arrays.stream(pattern.columns(), pattern.rowStarts()[row], pattern.rowStarts()[row + 1])
                        .map(column -> Math.abs(positions[column] - positions[row])))
                .max()
                .orElse(0);
    }

    private static int fold(int k, Axis axis) {
        return !axis.periodic() ? k : k % 2 == 0 ? k / 2 : axis.size() - 1 - k / 2;
    }

    private int width(int from, int to) {
        int widest = 0;
        for (int position = from; position < to; position++) {
            widest = Math.max(widest, reach(position));
        }
        return widest;
    }

    /** How far a row's entries lie from the diagonal. */
    private int reach(int position) {
        int[] columns = pattern.columns();
        int widest = 0;
        for (int e = pattern.rowStarts()[order[position]], end = pattern.rowStarts()[order[position] + 1];
                e < end;
                e++) {
            widest = Math.max(widest, Math.abs(positions[columns[e]] - position));
        }
        return widest;
    }

    private SparsePattern reducedPattern() {
        int[] rowStarts = new int[reducedRows() + 1];
        int[] columns = new int[3 * separator * reducedRows()];
        int count = 0;
        for (int row = 0; row < reducedRows(); row++) {
            int end = Math.min(partitions - 1, row / separator + 2) * separator;
            for (int column = Math.max(0, row / separator - 1) * separator; column < end; column++) {
                columns[count++] = column;
            }
            rowStarts[row + 1] = count;
        }
        return new SparsePattern(rowStarts, Arrays.copyOf(columns, count));
    }

    int reducedRows() {
        return (partitions - 1) * separator;
    }

    /** The length of an array with one entry for each row of this many partitions. */
    int lengthFor(int count) {
        return (count + lanes - 1) / lanes * lanes * longest;
    }

    /** The text for the row at a position of the order. Without a reordering, it needs no table. */
    String row(String position) {
        return inPlace ? position : "order[" + position + "]";
    }

    /** The vector in which all factorisations sweep, unless they do so {@link #inPlace}. */
    Buffer work() {
        work = work == null ? device.doubles(lengthFor(partitions)) : work;
        return work;
    }

    /** The tables that all factorisations share. */
    Script names() {
        if (names == null) {
            names = pattern.script(device, "")
                    .with("order", device.constant(order))
                    .with("positions", device.constant(positions))
                    .with("starts", device.constant(starts))
                    .with("widths", device.constant(widths))
                    .with("bases", device.constant(bases))
                    .with("partitions", partitions)
                    .with("lastDistinct", repeats ? 0 : partitions)
                    .with("separator", separator)
                    .with("lanes", lanes)
                    .with("longest", longest)
                    .with("kinds", device.constant(kinds))
                    .with("samples", device.constant(samples))
                    .with(
                            "slots",
                            device.constant(IntStream.range(0, partitions)
                                    .map(p -> inPlace ? starts[p] : p / lanes * longest * lanes + p % lanes)
                                    .toArray()))
                    .with("plane", lengthFor(kindCount));
            names.with(team.names());
            if (lanes == 1) {
                // The compiler can then drop the multiplications.
                names.withLiteral("lanes", 1);
            }
        }
        return names;
    }
}
