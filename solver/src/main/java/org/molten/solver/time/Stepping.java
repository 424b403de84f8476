package org.molten.solver.time;

/** A way to choose steps. */
interface Stepping {
    /** Begins a smooth span at the marcher's current state. */
    void start();

    /** Takes one accepted step. */
    void advance();

    /** Saves or restores what it remembers between steps. */
    default void exchange(Archive archive) {}
}
