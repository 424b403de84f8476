package org.molten.solver.time;

import org.molten.kernels.Buffer;

/** Is told how a run goes. */
public interface Observer {
    /** After each accepted step. */
    default void stepped(double t) {}

    /** At each output time. The buffer is valid only during the call. */
    default void frame(double t, Buffer u) {}
}
