package org.molten;

/** A system y' = f(t, y) given as Java code. Its methods must not change or keep {@code y}. */
@FunctionalInterface
public interface OdeSystem {
    /** Writes f(t, y) to {@code rates}. */
    void rates(double t, double[] y, double[] rates);

    /**
     * Writes ∂f_i/∂y_j to {@code jacobian[i][j]}, which starts as zeros, and returns true. The default returns false,
     * and finite differences are then used.
     */
    default boolean jacobian(double t, double[] y, double[][] jacobian) {
        return false;
    }
}
