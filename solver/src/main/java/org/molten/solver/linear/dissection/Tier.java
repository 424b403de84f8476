package org.molten.solver.linear.dissection;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.grid.Layout;
import org.molten.kernels.Device;
import org.molten.kernels.Script;
import org.molten.kernels.SparsePattern;

/**
 * The fronts of one depth, as dense matrices that are padded to one size, so that each kernel covers a plain box. A front's first
 * {@code pivots} places are its own rows, and the rest its border.
 */
final class Tier {
    /** So many pivots are eliminated in one pass over a front, which then does more arithmetic than it moves numbers. */
    static final int BLOCK = 8;

    final int fronts;
    final int pivots;
    final int size;

    /** The matrix's row at each place of each front, or -1. */
    private final int[] rows;

    private final int[] counts;

    /** The length of {@code entries}, in pairs, once {@link #names} has bound it. */
    int entryCount;

    Tier(List<Dissection.Front> list, Layout layout, int components) {
        fronts = list.size();
        pivots = (components
                                * list.stream()
                                        .mapToInt(front -> front.pivots().length)
                                        .max()
                                        .orElse(0)
                        + BLOCK
                        - 1)
                / BLOCK
                * BLOCK;
        size = pivots
                + components
                        * list.stream()
                                .mapToInt(front -> front.border().length)
                                .max()
                                .orElse(0);
        rows = new int[fronts * size];
        counts = new int[2 * fronts];
        Arrays.fill(rows, -1);
        for (int k = 0; k < 2 * fronts; k++) {
            int[] nodes =
                    k % 2 == 0 ? list.get(k / 2).pivots() : list.get(k / 2).border();
            counts[k] = components * nodes.length;
            for (int m = 0; m < counts[k]; m++) {
                rows[k / 2 * size + k % 2 * pivots + m] = layout.inComponent(nodes[m / components], m % components);
            }
        }
    }

    /** The numbers in all its fronts. */
    long area() {
        return (long) fronts * size * size;
    }

    /** The numbers in its factors. */
    long kept() {
        return (long) fronts * pivots * (2L * size - pivots);
    }

    /**
     * Binds its tables. {@code inChild} has each place's place in each of the two fronts below. {@code entries} lists the matrix's
     * entries that join these fronts, each with its index in them.
     */
    Script names(Device device, SparsePattern pattern, @Nullable Tier below) {
        int[] placeOf = new int[pattern.rows()];
        int[] inChild = new int[2 * rows.length];
        Arrays.fill(placeOf, -1);
        Arrays.fill(inChild, -1);
        IntStream.Builder entries = IntStream.builder();
        for (int k = 0; k < fronts; k++) {
            mark(k, placeOf, true);
            for (int child = 2 * k; below != null && child < 2 * k + 2; child++) {
                for (int m = below.pivots; m < below.pivots + below.counts[2 * child + 1]; m++) {
                    inChild[child * size + placeOf[below.rows[child * below.size + m]]] = m;
                }
            }
            for (int place = 0; place < size; place++) {
                int row = rows[k * size + place];
                for (int e = row < 0 ? 0 : pattern.rowStarts()[row];
                        row >= 0 && e < pattern.rowStarts()[row + 1];
                        e++) {
                    int column = placeOf[pattern.columns()[e]];
                    if (column >= 0 && Math.min(place, column) < pivots) {
                        entries.add(e).add((k * size + place) * size + column);
                    }
                }
            }
            mark(k, placeOf, false);
        }
        int[] pairs = entries.build().toArray();
        entryCount = pairs.length / 2;
        return Script.names()
                .with("rows", device.constant(rows))
                .with("counts", device.constant(counts))
                .with("inChild", device.constant(inChild))
                .with("entries", device.constant(pairs))
                .with("size", size)
                .with("pivots", pivots)
                .with("childSize", below == null ? 0 : below.size)
                .withLiteral("BLOCK", BLOCK);
    }

    private void mark(int front, int[] placeOf, boolean on) {
        for (int place = 0; place < size; place++) {
            if (rows[front * size + place] >= 0) {
                placeOf[rows[front * size + place]] = on ? place : -1;
            }
        }
    }
}
