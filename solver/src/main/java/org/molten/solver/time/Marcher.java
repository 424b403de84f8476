package org.molten.solver.time;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.language.Table;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.operator.Operator;
import org.molten.discretizations.operator.StopTest;
import org.molten.kernels.Buffer;
import org.molten.schemes.Schemes;
import org.molten.schemes.Tableau;
import org.molten.solver.input.Plan;
import org.molten.solver.linear.StageSolver;
import org.molten.solver.linear.Vectors;

/** What fixed and adaptive stepping share: the states, the choice of scheme near a breakpoint, and the output. */
final class Marcher {
    final TimeOptions options;
    final Newton newton;
    final Vectors vectors;
    final Breakpoints breakpoints;
    final ErrorNorm norm;
    State current;
    State trial;
    long steps;
    long rejections;
    boolean stopped;

    private final Model model;
    private final List<Table> tables;
    private final Observer observer;
    private final Function<Tableau, DirkStepper> newStepper;
    private final DirkStepper named;
    private final double earliest;
    private final double latest;
    private final Buffer given;
    private final @Nullable StopTest stopTest;
    private @Nullable DirkStepper inside;
    private DirkStepper used;
    private int nextOutput;
    private double lastEmitted = Double.NEGATIVE_INFINITY;

    Marcher(Operator operator, StageSolver linear, Vectors vectors, Plan plan, Observer observer) {
        this.options = plan.time();
        this.vectors = vectors;
        this.tables = plan.tables();
        stopTest = plan.stopCondition().is(0)
                ? null
                : new StopTest(plan.stopCondition(), plan.functions(), vectors.device());
        this.observer = observer;
        model = operator.model();
        newton = new Newton(operator, linear, vectors);
        norm = new ErrorNorm(vectors);
        Predictor predictor = predictor(linear.strategy().isDirect());
        newStepper = tableau -> new DirkStepper(tableau, newton, vectors, !options.isAdaptive(), predictor);
        named = newStepper.apply(options.scheme());
        used = named;
        earliest = Math.min(0, Arrays.stream(options.scheme().abscissae()).min().orElse(0));
        latest = Math.max(1, Arrays.stream(options.scheme().abscissae()).max().orElse(1));
        breakpoints = new Breakpoints(model, tables, options, options.end() + latest * options.step());
        current = new State(vectors);
        trial = new State(vectors);
        given = vectors.allocate();
        current.t = options.start();
    }

    private Predictor predictor(boolean direct) {
        if (!direct) {
            return Predictor.forIterativeSolver(
                    options.isAdaptive() ? Correction.SHARE * options.rtol() : options.newtonTolerance());
        }
        // With a step that may be far too long, a wild guess could lead Newton's method to another root.
        return !options.isAdaptive() && newton.isNonlinear() ? Predictor.CAUTIOUS : Predictor.FOR_DIRECT_SOLVER;
    }

    /** Takes the current state as the start of a smooth span. */
    void beginSpan() {
        vectors.copy(current.u, given);
        used.forget();
    }

    /** Makes the start of the span consistent, for steps of about h. It may be repeated with another h. It spoils the trial state. */
    boolean restart(double h) {
        ConsistentStart consistent = new ConsistentStart(newton, vectors, named.lend(), trial.u, trial.rate);
        current.hasRate = consistent.solve(span().clamp(current.t), h, given, current.u, current.rate);
        return current.hasRate;
    }

    Breakpoints.Span span() {
        return breakpoints.after(current.t);
    }

    /** Steps with the named scheme, unless its stages would leave the smooth span. */
    boolean step(State from, double h, double end, State to) {
        Breakpoints.Span span = span();
        boolean leavesRun =
                from.t + latest * h > options.end() + breakpoints.slack() || from.t + earliest * h < options.start();
        boolean leavesSpan = from.t + latest * h > span.to() + breakpoints.slack()
                || from.t + earliest * h < span.from() - breakpoints.slack();
        if (!leavesSpan && !(leavesRun && options.isAdaptive())) {
            used = named;
            boolean done = named.step(from, h, end, span, to);
            // The data may be undefined outside the run.
            if (done || !leavesRun || newton.failure() != Newton.Failure.NOT_FINITE) {
                return done;
            }
        }
        used = inside();
        return used.step(from, h, end, span, to);
    }

    private DirkStepper inside() {
        if (inside == null) {
            inside = newStepper.apply(Schemes.named(Schemes.INSIDE_STEP));
        }
        return inside;
    }

    /** Reports the first frame, unless the run was restored. */
    void begin() {
        stopped = triggers(current);
        emit(current);
    }

    boolean triggers(State state) {
        return stopTest != null && stopTest.holds(state.t, state.u);
    }

    /** Shortens the trial step, by bisection, to the first time at which the stopping condition holds. */
    private void locateStop() {
        double before = current.t;
        double after = trial.t;
        double precision = Math.max(breakpoints.slack(), 1e-11 * (after - before));
        while (after - before > precision) {
            double middle = (before + after) / 2;
            stepTo(middle, middle - current.t);
            boolean holds = triggers(trial);
            before = holds ? before : middle;
            after = holds ? middle : after;
        }
        stepTo(after, after - current.t);
        stopped = true;
    }

    /** Steps into the trial state, where a shorter step is no remedy for a failure. */
    void stepTo(double end, double h) {
        if (!step(current, h, end, trial)) {
            throw newtonFailure();
        }
    }

    void exchange(Archive archive) {
        archive.array("u", current.u);
        archive.array("rate", current.rate);
        current.t = archive.number("t", current.t);
        current.hasRate = archive.flag("has_rate", current.hasRate);
        steps = archive.count("steps", steps);
        rejections = archive.count("rejections", rejections);
        lastEmitted = archive.number("last_frame", lastEmitted);
        while (nextOutput() <= Math.max(lastEmitted, steps > 0 ? current.t : lastEmitted) + breakpoints.slack()) {
            nextOutput++;
        }
        // A finished run has no unbroken twin to match, so its checkpoint stays small.
        if (archive.flag("whole", !isFinished())) {
            archive.array("span_start", given);
            newton.exchange(archive, current);
            named.exchange(archive, "scheme");
            if (archive.flag("has_inside", inside != null)) {
                inside().exchange(archive, "inside");
            }
            used = archive.flag("used_inside", !used.equals(named)) ? inside() : named;
        } else {
            newton.exchangeCounts(archive);
            if (archive.isRestoring() && !isFinished()) {
                beginSpan();
                if (!restart((current.t - options.start()) / Math.max(1, steps))) {
                    throw newtonFailure();
                }
            }
        }
    }

    /** The stepper that took the last step. */
    DirkStepper used() {
        return used;
    }

    /** Makes the trial state the current one, and returns whether that ended a smooth span. */
    boolean accept() {
        if (triggers(trial)) {
            locateStop();
        }
        boolean spanEnds = trial.t >= span().to() - breakpoints.slack();
        State old = current;
        current = trial;
        trial = old;
        steps++;

        emit(current);
        return spanEnds;
    }

    double nextOutput() {
        return nextOutput < options.outputs().length ? options.outputs()[nextOutput] : Double.POSITIVE_INFINITY;
    }

    /** Reports the state for each output time that it has reached. */
    void emit(State state) {
        while (nextOutput() <= state.t + breakpoints.slack()) {
            lastEmitted = options.outputs()[nextOutput++];
            observer.frame(lastEmitted, state.u);
        }
        if (stopped && lastEmitted < state.t - breakpoints.slack()) {
            lastEmitted = state.t;
            observer.frame(state.t, state.u);
        }
    }

    boolean isFinished() {
        return stopped || current.t >= options.end() - breakpoints.slack();
    }

    SolveException newtonFailure() {
        return new SolveException(newton.explain(tables));
    }

    SolveException vanishingStep() {
        int worst = Diagnosis.worst(vectors.device().download(current.rate));
        return new SolveException(
                "the step has shrunk to nothing" + new Diagnosis(model, tables, current.t).place(worst)
                        + ": the solution may blow up or jump there, or the tolerance is beyond double precision");
    }
}
