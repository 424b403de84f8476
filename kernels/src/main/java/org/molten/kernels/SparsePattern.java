package org.molten.kernels;

import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** The places of a square matrix's entries, in compressed rows with sorted columns. */
public record SparsePattern(int[] rowStarts, int[] columns) {
    /** From each row's columns, which must be sorted. */
    public static SparsePattern of(int rows, IntFunction<IntStream> columnsOfRow) {
        int[] starts = new int[rows + 1];
        IntStream.Builder columns = IntStream.builder();
        for (int row = 0; row < rows; row++) {
            int[] entries = columnsOfRow.apply(row).toArray();
            Arrays.stream(entries).forEach(columns);
            starts[row + 1] = starts[row] + entries.length;
        }
        return new SparsePattern(starts, columns.build().toArray());
    }

    public int rows() {
        return rowStarts.length - 1;
    }

    /** The index of an entry, or a negative number. */
    public int find(int row, int column) {
        return Arrays.binarySearch(columns, rowStarts[row], rowStarts[row + 1], column);
    }

    /** A script that sees this pattern as {@code rowStarts} and {@code columns}. */
    public Script script(Device device, String text) {
        return new Script(text).with("rowStarts", device.constant(rowStarts)).with("columns", device.constant(columns));
    }

    public boolean isTridiagonal() {
        return IntStream.range(0, rows())
                .allMatch(row -> columns[rowStarts[row]] >= row - 1 && columns[rowStarts[row + 1] - 1] <= row + 1);
    }
}
