package org.molten.solver.step;

import org.molten.solver.archive.Archive;
import org.molten.solver.control.Breakpoints;
import org.molten.solver.control.State;

/** A kind of step that the {@link StepSelector} may choose. It forecasts its own steps, and the selector alone compares their costs. */
public interface Candidate {
    /** A step is about to be taken. {@code wanted} is the length that accuracy allows, and {@code longest} that which the present stepper does. */
    record Situation(State state, double wanted, double longest, Breakpoints.Span smooth, State spare) {}

    String name();

    /** It is built at the first call. */
    Stepper stepper();

    /** The work of one of its steps, in explicit steps. */
    double cost();

    /** The length of the steps with which it would take over, or 0. None below {@code needed} would pay, so it may spare itself the measuring. */
    double offer(Situation now, double needed, boolean fromImplicit);

    /** While it takes the steps: the length that those of the implicit scheme would have. It is infinite if they should simply be tried. */
    double implicitStep(Situation now);

    /** Whether it could take over. */
    boolean enter(Situation now);

    void leave();

    /** Whether it has handed the steps back by itself. */
    default boolean hasLeft() {
        return false;
    }

    /** A smooth span begins, whoever takes the steps. */
    default void restart() {}

    /** A step has been accepted, whoever took it. */
    void observe(State from, State to, boolean own);

    boolean wasUsed();

    /** Saves or restores its state, and returns whether it takes the steps. */
    boolean exchange(Archive archive, State now, boolean whole, boolean current);
}
