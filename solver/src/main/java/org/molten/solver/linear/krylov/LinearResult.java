package org.molten.solver.linear.krylov;

/** How a linear solve went. The residual is the preconditioned one, in the norm of the method's {@link InnerProduct}. */
public record LinearResult(int iterations, double residual, boolean converged) {}
