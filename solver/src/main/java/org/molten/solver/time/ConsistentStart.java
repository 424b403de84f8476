package org.molten.solver.time;

import org.molten.kernels.Buffer;
import org.molten.solver.linear.Vectors;

/**
 * Makes a state satisfy the algebraic rows, and finds its derivative, from three backward Euler steps of a tiny length
 * ε. The first absorbs any jump; extrapolating back to the start leaves errors of order ε².
 */
final class ConsistentStart {
    private static final double SHARE_OF_STEP = 1e-6;

    private final Newton newton;
    private final Vectors vectors;
    private final Buffer before;
    private final Buffer value;
    private final Buffer slope;

    /** Every solve overwrites the three vectors. */
    ConsistentStart(Newton newton, Vectors vectors, Buffer before, Buffer value, Buffer slope) {
        this.newton = newton;
        this.vectors = vectors;
        this.before = before;
        this.value = value;
        this.slope = slope;
    }

    ConsistentStart(Newton newton, Vectors vectors) {
        this(newton, vectors, vectors.allocate(), vectors.allocate(), vectors.allocate());
    }

    /** Writes the consistent form of {@code given} to u and k; it may be u. Steps will be about h long. */
    boolean solve(double t, double h, Buffer given, Buffer u, Buffer k) {
        double epsilon = (t + Math.max(SHARE_OF_STEP * h, 64 * Math.ulp(t))) - t;
        newton.tighten(SHARE_OF_STEP);
        boolean solved = step(t + epsilon, epsilon, given, u, k) && step(t + 2 * epsilon, epsilon, u, value, k);
        if (solved) {
            vectors.combine(2, u, -1, value, u);
            solved = step(t + 3 * epsilon, epsilon, value, value, slope);
            vectors.combine(3, k, -2, slope, k);
        }
        newton.tighten(1);
        return solved;
    }

    /** Imposes the algebraic rows on u at time t, and moves the other entries by no more than rounding. */
    boolean project(double t, double h, Buffer u) {
        newton.tighten(1);
        boolean solved = step(t, Math.ulp(h), u, u, slope);
        newton.tighten(1);
        return solved;
    }

    private boolean step(double t, double epsilon, Buffer from, Buffer g, Buffer k) {
        vectors.copy(from, before);
        reset(g, k);
        if (newton.solve(t, epsilon, g, k)) {
            return true;
        }
        reset(g, k);
        return newton.solveCarefully(t, epsilon, g, k);
    }

    private void reset(Buffer g, Buffer k) {
        vectors.copy(before, g);
        vectors.combine(0, before, 0, before, k);
    }
}
