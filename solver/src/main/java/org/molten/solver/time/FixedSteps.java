package org.molten.solver.time;

import org.molten.solver.control.SolveException;
import org.molten.solver.control.TimeOptions;

/** Equal steps. A breakpoint or the stepper's limit splits a step; an output time between steps gets a side step that is then dropped. */
final class FixedSteps implements Stepping {
    private final Run run;
    private final TimeOptions options;
    private final Frames frames;
    private final Events events;

    FixedSteps(Run run, Frames frames, Events events) {
        this.run = run;
        this.frames = frames;
        this.events = events;
        options = run.options;
    }

    @Override
    public void start() {
        if (!run.start(options.step(), false)) {
            throw run.failure();
        }
        if (run.warnings.isEmpty()) {
            run.control
                    .pulses()
                    .missed(run.span().clamp(run.current.t), run.span().clamp(options.end()), options.step())
                    .ifPresent(t -> run.warnings.add(
                            "the data have a pulse after t = " + run.clock(t) + " that is too narrow for steps of "
                                    + (float) options.step() + "; take more steps, or adaptive ones with --rtol"));
        }
    }

    @Override
    public void advance() {
        double slack = run.breakpoints.slack();
        double h = options.step();
        double longest = run.longestStep(h);
        double end = options.start() + (Math.floor((run.current.t + slack - options.start()) / h) + 1) * h;
        end = end > options.end() - Math.max(slack, 1e-9 * h) ? options.end() : end;
        end = run.span().to() < end - slack ? run.span().to() : end;
        double parts = Math.ceil((end - run.current.t) / longest);
        end = parts > 1 ? run.current.t + (end - run.current.t) / parts : end;
        if (end <= run.current.t + slack) {
            throw run.failure();
        }

        while (frames.nextTime() < end - slack) {
            stepTo(frames.nextTime());
            if (events.holds(run.trial)) {
                return;
            }
            frames.emit(run.trial, false);
        }
        stepTo(end);
    }

    private void stepTo(double end) {
        double h = end - run.current.t;
        // The very same h lets factorisations be reused.
        if (!run.attempt(Math.abs(h - options.step()) <= run.breakpoints.slack() ? options.step() : h, end)) {
            throw new SolveException(
                    run.stepper.failure() + ". A stage of the step from t = " + run.clock(run.current.t)
                            + " could not be solved, and fixed steps cannot shrink; --rtol makes them adaptive");
        }
    }
}
