package org.molten.solver.linear.dissection;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.grid.Layout;
import org.molten.kernels.Box;
import org.molten.kernels.SparsePattern;

/**
 * Cuts a grid in two by a separator, and each half again, down to small leaves (George, 1973). A front is a separator or a leaf,
 * whose rows are its pivots, with its border: the rows of larger separators that it couples to once all below it is eliminated.
 */
final class Dissection {
    /** Smaller leaves would save few operations, and add many small fronts. */
    private static final int LEAF_ROWS = 24;

    /** The nodes of a front. The fronts below number k are 2k and 2k + 1 of the next depth. */
    record Front(int[] pivots, int[] border) {}

    /** From the root down. */
    final List<List<Front>> depths = new ArrayList<>();

    private final Layout layout;
    private final int[][] neighbours;

    Dissection(Layout layout, SparsePattern pattern) {
        this.layout = layout;
        neighbours = neighbours(pattern);
        int leaf = Math.max(1, LEAF_ROWS * layout.length() / pattern.rows());
        List<List<int[]>> pivots = new ArrayList<>();
        List<int[]> parts = List.of(IntStream.range(0, layout.length()).toArray());
        while (parts.stream().anyMatch(part -> part.length > leaf)) {
            List<int[]> separators = new ArrayList<>();
            List<int[]> halves = new ArrayList<>();
            BitSet upper = new BitSet();
            parts.forEach(part -> separators.add(cut(part, upper, halves)));
            pivots.add(separators);
            parts = halves;
        }
        pivots.add(parts);
        BitSet eliminated = new BitSet();
        for (int depth = pivots.size() - 1; depth >= 0; depth--) {
            List<Front> fronts = new ArrayList<>();
            for (int[] own : pivots.get(depth)) {
                Arrays.stream(own).forEach(eliminated::set);
                Stream<int[]> below = depths.isEmpty()
                        ? Stream.empty()
                        : depths.get(0).subList(2 * fronts.size(), 2 * fronts.size() + 2).stream()
                                .map(Front::border);
                fronts.add(new Front(
                        own,
                        distinct(Stream.concat(below, Arrays.stream(own).mapToObj(node -> neighbours[node]))
                                .flatMapToInt(Arrays::stream)
                                .filter(node -> !eliminated.get(node))
                                .toArray())));
            }
            depths.add(0, fronts);
        }
    }

    /** For each node, those that it reads or that read it. */
    private int[][] neighbours(SparsePattern pattern) {
        int nodes = layout.length();
        int[] counts = new int[nodes];
        int[][] lists = new int[nodes][];
        for (boolean filling : new boolean[] {false, true}) {
            Arrays.setAll(lists, node -> new int[counts[node]]);
            Arrays.fill(counts, 0);
            for (int row = 0; row < pattern.rows(); row++) {
                for (int e = pattern.rowStarts()[row]; e < pattern.rowStarts()[row + 1]; e++) {
                    int own = row % nodes;
                    int other = pattern.columns()[e] % nodes;
                    if (filling) {
                        lists[own][counts[own]] = other;
                        lists[other][counts[other] + (own == other ? 1 : 0)] = own;
                    }
                    counts[own]++;
                    counts[other]++;
                }
            }
        }
        Arrays.setAll(lists, node -> distinct(lists[node]));
        return lists;
    }

    private static int[] distinct(int[] values) {
        Arrays.sort(values);
        int count = 0;
        for (int value : values) {
            if (count == 0 || value != values[count - 1]) {
                values[count++] = value;
            }
        }
        return Arrays.copyOf(values, count);
    }

    /** Cuts a part across its longest axis, adds its halves to the list, and returns the separator. */
    private int[] cut(int[] part, BitSet upper, List<int[]> halves) {
        List<IntSummaryStatistics> extents = IntStream.range(0, Box.AXES)
                .mapToObj(axis -> Arrays.stream(part)
                        .map(node -> layout.position(node, axis))
                        .summaryStatistics())
                .toList();
        int axis = IntStream.range(0, Box.AXES)
                .boxed()
                .max(Comparator.comparingInt(
                        each -> extents.get(each).getMax() - extents.get(each).getMin()))
                .orElseThrow();
        int middle = (extents.get(axis).getMin() + extents.get(axis).getMax()) / 2;
        int[] above = Arrays.stream(part)
                .filter(node -> layout.position(node, axis) > middle)
                .toArray();
        Arrays.stream(above).forEach(upper::set);
        IntStream.Builder below = IntStream.builder();
        IntStream.Builder separator = IntStream.builder();
        for (int node : part) {
            if (!upper.get(node)) {
                boolean touches = false;
                for (int other : neighbours[node]) {
                    touches |= upper.get(other);
                }
                (touches ? separator : below).add(node);
            }
        }
        halves.add(below.build().toArray());
        halves.add(above);
        return separator.build().toArray();
    }
}
