package org.molten.solver.time;

import org.molten.solver.archive.Archive;
import org.molten.solver.control.State;

/** Keeps track of the output times, and reports the solution at each. */
final class Frames {
    private final double[] times;
    private final double slack;
    private final Observer observer;
    private int next;
    private double last = Double.NEGATIVE_INFINITY;

    Frames(double[] times, double slack, Observer observer) {
        this.times = times;
        this.slack = slack;
        this.observer = observer;
    }

    double nextTime() {
        return next < times.length ? times[next] : Double.POSITIVE_INFINITY;
    }

    /** Reports the state for each output time that it has reached, and in any case if an event has {@code stopped} the run. */
    void emit(State state, boolean stopped) {
        while (nextTime() <= state.t + slack) {
            last = times[next++];
            observer.frame(last, state.u);
        }
        if (stopped && last < state.t - slack) {
            last = state.t;
            observer.frame(state.t, state.u);
        }
    }

    /** A resumed run may have other output times, of which those up to {@code passed} are over. */
    void exchange(Archive archive, double passed) {
        last = archive.number("last_frame", last);
        while (nextTime() <= Math.max(last, passed) + slack) {
            next++;
        }
    }
}
