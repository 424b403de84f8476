package org.molten.discretizations.operator;

/**
 * Where a Jacobian may be non-zero, in compressed rows with sorted columns and every diagonal entry. No row has two
 * columns of one component and one colour along both axes.
 */
public record Sparsity(int[] rowStarts, int[] columns, Colouring across, Colouring up) {}
