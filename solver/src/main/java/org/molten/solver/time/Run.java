package org.molten.solver.time;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.molten.solver.archive.Archive;
import org.molten.solver.control.Breakpoints;
import org.molten.solver.control.Control;
import org.molten.solver.control.SolveException;
import org.molten.solver.control.State;
import org.molten.solver.control.TimeOptions;
import org.molten.solver.linear.Vectors;
import org.molten.solver.step.Stepper;

/** The state of a run between steps, and the moves that fixed and adaptive stepping both make. */
public final class Run {
    final Control control;
    public final TimeOptions options;
    public final Stepper stepper;
    final Breakpoints breakpoints;
    public State current;
    public State trial;
    public long steps;
    public long rejections;
    boolean stopped;

    /** Whether the run is passing from one model to the next, after an event. */
    boolean handsOver;

    Consumer<String> notices = notice -> {};
    public final List<String> warnings = new ArrayList<>();

    public Run(Control control, Stepper stepper, Vectors vectors) {
        this.control = control;
        options = control.options();
        this.stepper = stepper;
        breakpoints = control.breakpoints();
        current = new State(vectors);
        trial = new State(vectors);
        current.t = options.start();
    }

    /** The smooth span in which the next step lies. */
    public Breakpoints.Span span() {
        return breakpoints.after(current.t);
    }

    /** Begins a span, as {@link Stepper#start} does. It may be repeated with another h. */
    public boolean start(double h, boolean relax) {
        return stepper.start(current, h, span(), trial, relax);
    }

    public double longestStep(double h) {
        return stepper.longestStep(current, h, span(), trial);
    }

    /** Steps into the trial state. */
    public boolean attempt(double h, double end) {
        return stepper.attempt(current, h, end, span(), trial);
    }

    /** Steps into the trial state, where a shorter step is no remedy for a failure. */
    public void stepTo(double h, double end) {
        if (!attempt(h, end)) {
            throw failure();
        }
    }

    /** Makes the trial state the current one, and returns whether that ended a smooth span. */
    public boolean accept() {
        boolean spanEnds = trial.t >= span().to() - breakpoints.slack();
        stepper.accept(current, trial);
        State old = current;
        current = trial;
        trial = old;
        steps++;
        return spanEnds;
    }

    public String clock(double t) {
        return control.geometry().clock(t);
    }

    public boolean isFinished() {
        return stopped || current.t >= options.end() - breakpoints.slack();
    }

    public SolveException failure() {
        return new SolveException(stepper.failure());
    }

    public void exchange(Archive archive) {
        archive.array("u", current.u);
        archive.array("rate", current.rate);
        current.t = archive.number("t", current.t);
        current.hasRate = archive.flag("has_rate", current.hasRate);
        steps = archive.count("steps", steps);
        rejections = archive.count("rejections", rejections);
        // A finished run has no unbroken twin to match, so its checkpoint stays small.
        boolean whole = archive.flag("whole", !isFinished() && !handsOver);
        stepper.exchange(archive, current, whole);
        if (archive.isRestoring()
                && !whole
                && !handsOver
                && !isFinished()
                && !start((current.t - options.start()) / Math.max(1, steps), false)) {
            throw failure();
        }
    }
}
