package org.molten.solver.linear;

import org.molten.kernels.Buffer;

/** An exact or approximate inverse of a stage matrix K + M/γ, where K = ∂F/∂u and M = ∂F/∂k. */
public interface Inverse {
    /** Takes the matrix at a new point. An assembled matrix that it was built on has been filled there already. */
    default void refresh(Point point) {}

    /** x ≈ (K + M/γ)⁻¹·b. The two vectors differ, and b is kept. */
    void apply(double gamma, Buffer b, Buffer x);

    /** Whether its numbers have the range, and if it serves a Krylov method the precision, for this γ. */
    default boolean suits(double gamma, boolean krylov) {
        return true;
    }

    /** About how many Newton iterations pay for a refresh. */
    default int renewalPeriod() {
        // Assembling and factoring cost about four iterations, so this adds a tenth.
        return 40;
    }

    /** Where it is applied again and again by itself: the share of each correction that is worth taking, counting those from 0. */
    default double share(int correction) {
        return 1;
    }
}
