package org.molten.solver.step;

import java.util.List;
import org.molten.discretizations.choice.Choice;
import org.molten.solver.archive.Archive;
import org.molten.solver.control.Breakpoints;
import org.molten.solver.control.State;

/** A way to take one step. It knows nothing of how steps are chosen, nor of events and output. */
public interface Stepper {
    /**
     * Begins a smooth span with steps of about h: makes the state satisfy its constraints, and finds its time derivative. With
     * {@code relax}, transients far shorter than h are let run out too. It may spoil {@code spare}.
     */
    boolean start(State state, double h, Breakpoints.Span smooth, State spare, boolean relax);

    /**
     * The longest step from a state that is stable, asked before each step with the length {@code h} that is wanted. It may spoil
     * {@code spare}. If the steps of a scheme that was named are fixed and too long, it ends the run.
     */
    default double longestStep(State state, double h, Breakpoints.Span smooth, State spare) {
        return Double.POSITIVE_INFINITY;
    }

    /** Steps by h to the time {@code end}, and returns whether it could. No stage may leave the smooth span. */
    boolean attempt(State from, double h, double end, Breakpoints.Span smooth, State to);

    /** The local error of the last attempt, in units of the tolerance. */
    double error(State from, State to);

    /** Whether a step that is far too long can end far from the solution. */
    default boolean canExplode() {
        return false;
    }

    /** The power of h that this error goes as. */
    int errorPower();

    /** The last attempt has become the solution. */
    void accept(State from, State to);

    /** Why the last start or attempt failed, with the time and the place. */
    String failure();

    /** Saves or restores its counts, and if {@code whole} all that it remembers between steps. */
    void exchange(Archive archive, State now, boolean whole);

    Effort effort();

    /** The changes of stepper so far. */
    default List<Choice> switches() {
        return List.of();
    }
}
