package org.molten.solver.linear.stage;

import java.util.List;
import org.molten.discretizations.choice.Topic;

/**
 * The [solver] table: the strategies to try in turn, and how its products and primitives are done. With
 * {@code frugal}, the grid is so large that memory counts for more than a few iterations.
 */
public record SolverOptions(List<Strategy> ladder, Matrix matrix, boolean vendorLibrary, boolean frugal) {
    public static final Topic<List<String>> LADDER = Topic.list("linear solvers", "solver.linear");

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

    public SolverOptions with(List<Strategy> chosen, double unknowns) {
        return new SolverOptions(chosen, matrix, vendorLibrary, unknowns >= LEAST_FRUGAL);
    }

    /** The length of GMRES's basis. */
    int restart(Strategy chosen) {
        return frugal && chosen.isStrong() ? FRUGAL_RESTART : RESTART;
    }
}
