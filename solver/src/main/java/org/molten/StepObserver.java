package org.molten;

import java.util.function.Supplier;

/** Watches a solve, on the solving thread. */
@FunctionalInterface
public interface StepObserver {
    /**
     * Is called at the start and after each step, and returns false to cancel the solve. {@code solution} copies the
     * values from the device, and may be used only during this call.
     */
    boolean onStep(double t, Supplier<Solution> solution);
}
