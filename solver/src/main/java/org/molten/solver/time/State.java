package org.molten.solver.time;

import org.molten.kernels.Buffer;
import org.molten.solver.linear.Vectors;

/** The solution at one time, and its time derivative if {@code hasRate}. */
final class State {
    final Buffer u;
    final Buffer rate;
    double t;
    boolean hasRate;

    State(Vectors vectors) {
        u = vectors.allocate();
        rate = vectors.allocate();
    }
}
