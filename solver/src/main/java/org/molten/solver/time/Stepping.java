package org.molten.solver.time;

import org.molten.solver.archive.Archive;

/** A way to choose steps. */
public interface Stepping {
    /** Begins a smooth span at the run's current state. */
    void start();

    /** An event has changed the problem, this long after the one before. NaN stands for none. */
    default void afterEvent(double interval) {}

    /** Leaves in the trial state a step that is good enough to accept. */
    void advance();

    /** Saves or restores what it remembers between steps. */
    default void exchange(Archive archive) {}
}
