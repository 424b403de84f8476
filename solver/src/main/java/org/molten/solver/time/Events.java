package org.molten.solver.time;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.language.Geometry;
import org.molten.discretizations.language.Parameter;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.operator.Functionals;
import org.molten.discretizations.problem.Binding;
import org.molten.kernels.Device;
import org.molten.solver.archive.Archive;
import org.molten.solver.control.SolveException;
import org.molten.solver.control.State;
import org.molten.solver.monitor.Watches;

/** Finds the first time in a step at which {@code stop_when} holds or an event's condition turns true, and carries out the events. */
final class Events {
    /** The share of a step to which the time is located. */
    private static final double PRECISION = 1e-11;

    /** Events chatter if so many in a row follow each other within this share of the run. */
    private static final int MOST_HASTY = 20;

    private static final double HASTY = 1e-7;

    private final Run run;
    private final Geometry geometry;
    private final List<Watches.Event> events;
    private final @Nullable Functionals conditions;
    private final List<Functionals> assignments;
    private final Binding binding;
    private final double[] numbers;

    /** Whether the model no longer has those numbers, and the event that was carried out last. */
    private boolean stale;

    private int latest;

    /** Each condition at the state last tested, and as it was before this step. */
    private double[] truths;

    private final double[] held;
    private double last;
    private double hasty;

    Events(Run run, Model model, Watches watches, Binding binding, Device device) {
        this.run = run;
        geometry = model.grid().geometry();
        events = watches.events();
        conditions =
                watches.stop().is(0) && events.isEmpty() ? null : new Functionals(model, watches.conditions(), device);
        assignments = events.stream()
                .map(event -> new Functionals(
                        model,
                        Stream.concat(event.numbers().values().stream(), event.components().values().stream())
                                .toList(),
                        device))
                .toList();
        this.binding = binding;
        numbers = binding.values().clone();
        truths = new double[1 + events.size()];
        held = new double[truths.length];
        last = run.options.start();
    }

    boolean holds(State state) {
        truths = conditions == null ? truths : conditions.at(state.t, state.u, state.rate);
        boolean holds = false;
        for (int k = 0; k < truths.length; k++) {
            if (Double.isNaN(truths[k])) {
                throw new SolveException(
                        (k == 0 ? "stop_when" : "'" + events.get(k - 1).name() + "'")
                                + " is neither true nor false at t = " + geometry.clock(state.t)
                                + ", since it compares a value that is not a number: look for a root or logarithm of a negative"
                                + " number, 0/0, or a table that does not reach there");
            }
            holds |= truths[k] > held[k];
        }
        return holds;
    }

    /** If a condition has turned true in the trial step, shortens that step by bisection to where it first does. */
    void locate() {
        if (!holds(run.trial)) {
            return;
        }
        double start = run.current.t;
        double before = start;
        double after = run.trial.t;
        double precision = Math.max(run.breakpoints.slack(), PRECISION * (after - before));
        double[] found = truths.clone();
        while (after - before > precision) {
            double middle = (before + after) / 2;
            run.stepTo(middle - start, middle);
            boolean holds = holds(run.trial);
            found = holds ? truths.clone() : found;
            before = holds ? before : middle;
            after = holds ? middle : after;
        }
        run.stepTo(after - start, after);
        truths = found;
    }

    /** Tests the state from which the run starts or goes on. What held at a checkpoint still does. */
    void begin() {
        holds(run.current);
        for (int k = 1; k < truths.length; k++) {
            truths[k] = run.steps > 0 ? held[k] : truths[k];
        }
    }

    boolean stops() {
        return truths[0] > 0;
    }

    /** Carries out the events that have turned true at the current state, and any that those set off. It returns the time since the last, or NaN if there was none. */
    double fire() {
        double interval = Double.NaN;
        for (int k = 1; k < truths.length && !stale; k++) {
            boolean fires = truths[k] > held[k];
            held[k] = truths[k];
            if (fires) {
                interval = Double.isNaN(interval) ? run.current.t - last : interval;
                assign(k - 1);
                if (!stale) {
                    review();
                }
                k = 0;
            }
        }
        return interval;
    }

    /** Tests the conditions again after an event. At the very edge, rounding may deny what bisection has found, and only a new value can make a condition false so soon. */
    void review() {
        double[] located = truths.clone();
        holds(run.current);
        Watches.Event done = events.get(latest);
        for (int other = 1; other < truths.length && done.components().isEmpty(); other++) {
            truths[other] = Math.max(truths[other], events.get(other - 1).isUnmovedBy(done) ? located[other] : 0);
        }
    }

    boolean isStale() {
        return stale;
    }

    double[] numbers() {
        return numbers;
    }

    private void assign(int number) {
        Watches.Event event = events.get(number);
        latest = number;
        State now = run.current;
        hasty = now.t - last < HASTY * (run.options.end() - run.options.start()) ? hasty + 1 : 0;
        last = now.t;
        if (hasty > MOST_HASTY) {
            throw new SolveException(
                    "the event '" + event.name() + "' chatters at t = " + geometry.clock(now.t)
                            + ": it recurs with ever less time between; give it a dead band, such as on below 24 and off above 26, or end the run with stop_when");
        }
        double[] values = assignments.get(number).at(now.t, now.u, now.rate);
        if (!Arrays.stream(values).allMatch(Double::isFinite)) {
            throw new SolveException(
                    "the event '" + event.name() + "' sets a value that is not finite at t = " + geometry.clock(now.t));
        }
        int next = 0;
        for (Parameter parameter : event.numbers().keySet()) {
            numbers[binding.parameters().indexOf(parameter)] = values[next++];
        }
        stale = !binding.follow(numbers);
        run.control.pulses().findShapes();
        for (int component : event.components().keySet()) {
            assignments.get(number).copy(next++, now.u, component);
        }
    }

    void exchange(Archive archive) {
        archive.numbers("events.held", held);
        last = archive.number("events.last", last);

        hasty = archive.number("events.hasty", hasty);
        Arrays.setAll(numbers, k -> archive.number("events.number." + k, numbers[k]));
        if (binding.afterEvent()) {
            archive.numbers(Integrator.BOUND, binding.values().clone());
        }
        if (run.handsOver) {
            archive.numbers("events.truths", truths);
            latest = (int) archive.count("events.latest", latest);
        }
        if (archive.isRestoring() && numbers.length > 0) {
            stale = !binding.follow(numbers);
            run.control.pulses().findShapes();
        }
    }
}
