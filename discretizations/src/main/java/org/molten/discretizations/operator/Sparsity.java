package org.molten.discretizations.operator;

import java.util.List;

/**
 * Where a Jacobian may be non-zero within a block, in compressed rows with sorted columns and every diagonal entry. No row has two
 * columns of one component that have the same colour along every axis. {@code beyond} lists, by rows, the entries whose columns are other ranks'.
 */
public record Sparsity(int[] rowStarts, int[] columns, List<Colouring> colourings, List<Beyond> beyond) {
    /** A row of the block, and a column of the whole grid. */
    public record Beyond(int row, int column) {}
}
