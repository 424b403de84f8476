package org.molten.solver.archive;

import java.util.Arrays;
import org.molten.discretizations.grid.Grid;
import org.molten.kernels.Ranks;

/** Converts between the entries of a whole grid and those of this rank's block. Both are in the same order, so a run of the one holds a run of the other. */
public final class Blocks {
    private Blocks() {}

    /** The block's values in their places in the whole, with {@link Ranks#NOTHING} in all others. */
    public static Values share(Grid grid, Values block) {
        return !grid.isShared()
                ? block
                : Values.of(block.length() / grid.block().length() * grid.size(), (piece, from, count) -> {
                    int first = placesBefore(grid, from);
                    double[] own = new double[placesBefore(grid, from + count) - first];
                    if (own.length > 0) {
                        block.copy(first, own.length, own);
                    }
                    Arrays.fill(piece, 0, count, Ranks.NOTHING);
                    for (int k = 0; k < own.length; k++) {
                        piece[grid.indexAt(first + k) - from] = own[k];
                    }
                });
    }

    /** Reads all of the whole, and shows the block's part of it. */
    public static void read(Grid grid, Values whole, Values.Reader<RuntimeException> ofBlock) {
        whole.read((piece, from, count) -> {
            int first = placesBefore(grid, from);
            int length = placesBefore(grid, from + count) - first;
            for (int k = 0; k < length; k++) {
                piece[k] = piece[grid.indexAt(first + k) - from];
            }
            ofBlock.accept(piece, first, length);
        });
    }

    /** How many of the block's entries come before an entry of the whole. */
    private static int placesBefore(Grid grid, int index) {
        int low = index / grid.size() * grid.block().length();
        for (int high = low + grid.block().length(); low < high; ) {
            int middle = (low + high) >>> 1;
            if (grid.indexAt(middle) < index) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
