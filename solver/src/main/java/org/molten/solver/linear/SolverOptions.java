package org.molten.solver.linear;

/** The [solver] table: a strategy, which may leave choices open, and how its products and primitives are done. */
public record SolverOptions(Strategy strategy, Matrix matrix, boolean vendorLibrary) {
    /** How a Krylov method multiplies. */
    public enum Matrix {
        /** Assembled where the Jacobian is constant, the preconditioner is sparse, and a vendor library is there. */
        AUTO,
        FREE,
        ASSEMBLED
    }
}
