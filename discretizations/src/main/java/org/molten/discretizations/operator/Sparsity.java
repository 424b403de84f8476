package org.molten.discretizations.operator;

import java.util.List;

/**
 * Where a Jacobian may be non-zero, in compressed rows with sorted columns and every diagonal entry. No row has two
 * columns of one component that have the same colour along every axis.
 */
public record Sparsity(int[] rowStarts, int[] columns, List<Colouring> colourings) {}
