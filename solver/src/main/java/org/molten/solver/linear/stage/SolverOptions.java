package org.molten.solver.linear.stage;

/**
 * The [solver] table: a strategy, which may leave choices open, and how its products and primitives are done. With
 * {@code frugal}, the grid is so large that memory counts for more than a few iterations.
 */
public record SolverOptions(Strategy strategy, Matrix matrix, boolean vendorLibrary, boolean frugal) {
    /** From this many unknowns on, a full basis for GMRES would take a gigabyte. */
    private static final int LEAST_FRUGAL = 4_000_000;

    private static final int RESTART = 30;

    /** With a strong preconditioner, most solves end within this many iterations. */
    private static final int FRUGAL_RESTART = 6;

    /** How a Krylov method multiplies. */
    public enum Matrix {
        /** Assembled where the Jacobian is constant, the preconditioner is sparse, and a vendor library is there. */
        AUTO,
        FREE,
        ASSEMBLED
    }

    public SolverOptions forSize(double unknowns) {
        return new SolverOptions(strategy, matrix, vendorLibrary, unknowns >= LEAST_FRUGAL);
    }

    /** The length of GMRES's basis. */
    int restart(Strategy chosen) {
        return frugal && chosen.isStrong() ? FRUGAL_RESTART : RESTART;
    }
}
