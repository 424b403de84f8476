package org.molten.discretizations.operator;

/**
 * Where a Jacobian may be non-zero, in compressed rows with sorted columns and every diagonal entry. No row has two
 * columns of one colour, so one product for each colour reveals all entries.
 */
public record Sparsity(int[] rowStarts, int[] columns, int[] colours, int colourCount) {}
