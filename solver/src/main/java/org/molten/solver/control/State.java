package org.molten.solver.control;

import org.molten.kernels.Buffer;
import org.molten.solver.linear.Vectors;

/** The solution at one time, and its time derivative if {@code hasRate}. */
public final class State {
    public final Buffer u;
    public final Buffer rate;
    public double t;
    public boolean hasRate;

    public State(Vectors vectors) {
        u = vectors.allocate();
        rate = vectors.allocate();
    }
}
