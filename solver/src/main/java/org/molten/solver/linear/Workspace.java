package org.molten.solver.linear;

import org.molten.kernels.Buffer;

/**
 * Two vectors that a Newton iteration, an assembly, a consistent start and an error estimate take turns to use. Nothing
 * is kept in them from one of these to the next.
 *
 * @param rows holds one value for each equation, such as a residual
 * @param columns holds one value for each entry of the solution, such as a correction
 */
public record Workspace(Buffer rows, Buffer columns) {}
