package org.molten.solver.linear;

import org.molten.kernels.Buffer;

/** A method for A·x = b. Its scalars stay on the device, and it reads back at most once per iteration. */
interface Iteration {
    /**
     * Starts from zero and iterates until ‖P⁻¹(b - A·x)‖ has fallen by {@code reduction}. Returns the number of
     * iterations, negated if it broke down or reached {@code limit} first.
     */
    int solve(LinearSystem system, Buffer b, Buffer x, double reduction, int limit);

    static int outcome(int iterations, double residual, double goal) {
        return residual <= goal && Double.isFinite(goal) ? iterations : -Math.max(1, iterations);
    }
}
