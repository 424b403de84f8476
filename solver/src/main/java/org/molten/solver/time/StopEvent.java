package org.molten.solver.time;

import org.jspecify.annotations.Nullable;
import org.molten.discretizations.operator.StopTest;

/** Finds the first time at which {@code stop_when} holds. */
final class StopEvent {
    /** The share of a step to which the time is located. */
    private static final double PRECISION = 1e-11;

    private final Run run;
    private final @Nullable StopTest test;

    StopEvent(Run run, @Nullable StopTest test) {
        this.run = run;
        this.test = test;
    }

    boolean holds(State state) {
        double truth = test == null ? 0 : test.truth(state.t, state.u);
        if (Double.isNaN(truth)) {
            throw new SolveException("stop_when is neither true nor false at t = " + (float) state.t
                    + ", since it compares a value that is not a number: look for a root or logarithm of a negative"
                    + " number, 0/0, or a table that does not reach there");
        }
        return truth > 0;
    }

    /** If the condition holds after the trial step, shortens that step by bisection to where it first does, and stops the run. */
    void locate() {
        if (!holds(run.trial)) {
            return;
        }
        double start = run.current.t;
        double before = start;
        double after = run.trial.t;
        double precision = Math.max(run.breakpoints.slack(), PRECISION * (after - before));
        while (after - before > precision) {
            double middle = (before + after) / 2;
            run.stepTo(middle - start, middle);
            boolean holds = holds(run.trial);
            before = holds ? before : middle;
            after = holds ? middle : after;
        }
        run.stepTo(after - start, after);
        run.stopped = true;
    }
}
