package org.molten.solver.step;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.choice.Choice;
import org.molten.solver.archive.Archive;
import org.molten.solver.control.Breakpoints;
import org.molten.solver.control.Control;
import org.molten.solver.control.State;
import org.molten.solver.control.TimeOptions;

/**
 * Gives each step to the candidate that does the least work for each unit of time. The implicit Runge-Kutta scheme takes
 * whatever no other offers to, so every change is to it or is measured against the stepper at work.
 */
public final class StepSelector implements Stepper {
    /** A change must promise this gain, so that it is not soon undone. */
    private static final double LEAST_GAIN = 1.5;

    /** The implicit steps of a usual run, to go by before any has been taken. */
    private static final double USUAL_STEPS = 200;

    /** A summary lists no more changes. */
    private static final int MOST_RECORDED = 20;

    private final Supplier<Stepper> newImplicit;
    private final List<Candidate> candidates;
    private final StepCosts costs;
    private final Control control;

    /** For each change, its time and the number of the candidate that took over, or -1. */
    private final double[] changes = new double[2 * MOST_RECORDED];

    private int recorded;
    private @Nullable Stepper implicit;
    private @Nullable Candidate current;
    private boolean begun;

    public StepSelector(Supplier<Stepper> newImplicit, List<Candidate> candidates, StepCosts costs, Control control) {
        this.newImplicit = newImplicit;
        this.candidates = candidates;
        this.costs = costs;
        this.control = control;
    }

    private Stepper implicit() {
        implicit = implicit == null ? newImplicit.get() : implicit;
        return implicit;
    }

    private Stepper stepper() {
        return current == null ? implicit() : current.stepper();
    }

    @Override
    public boolean start(State state, double h, Breakpoints.Span smooth, State spare, boolean relax) {
        candidates.forEach(Candidate::restart);
        if (!begun) {
            begun = true;
            TimeOptions options = control.options();
            double usual = Math.min(options.largestStep(), (options.end() - options.start()) / USUAL_STEPS);
            cheaper(new Candidate.Situation(state, h, h, smooth, spare), costs.implicit() / usual, false)
                    .ifPresent(first -> change(first, state.t));
        }
        if (current != null && (relax || current.hasLeft())) {
            change(null, state.t);
        }
        return stepper().start(state, h, smooth, spare, relax);
    }

    /** The first candidate whose work for each unit of time would be below a rate. */
    private Optional<Candidate> cheaper(Candidate.Situation now, double rate, boolean fromImplicit) {
        for (Candidate other : candidates) {
            if (!other.equals(current) && rate * other.offer(now, other.cost() / rate, fromImplicit) > other.cost()) {
                return Optional.of(other);
            }
        }
        return Optional.empty();
    }

    @Override
    public double longestStep(State state, double h, Breakpoints.Span smooth, State spare) {
        Candidate.Situation now =
                new Candidate.Situation(state, h, stepper().longestStep(state, h, smooth, spare), smooth, spare);
        Candidate before = current;
        double rate = before == null ? costs.implicit() / h : before.cost() / Math.min(h, now.longest());
        Candidate next;
        if (before != null
                && rate * before.implicitStep(now) > LEAST_GAIN * costs.implicit()
                && (implicit != null || rate * (control.options().end() - state.t) > costs.compiling())) {
            next = state.hasRate || implicit().start(state, Math.min(h, now.longest()), smooth, spare, false)
                    ? null
                    : before;
        } else {
            next = cheaper(now, rate / LEAST_GAIN, before == null)
                    .filter(other -> other.enter(now))
                    .orElse(before);
        }
        if (Objects.equals(next, before)) {
            return now.longest();
        }
        if (before != null) {
            before.leave();
        }
        change(next, state.t);
        return stepper().longestStep(state, h, smooth, spare);
    }

    private void change(@Nullable Candidate next, double t) {
        current = next;
        if (recorded < MOST_RECORDED) {
            changes[2 * recorded] = t;
            changes[2 * recorded++ + 1] = next == null ? -1 : candidates.indexOf(next);
        }
    }

    @Override
    public boolean attempt(State from, double h, double end, Breakpoints.Span smooth, State to) {
        return stepper().attempt(from, h, end, smooth, to);
    }

    @Override
    public double error(State from, State to) {
        return stepper().error(from, to);
    }

    @Override
    public int errorPower() {
        return stepper().errorPower();
    }

    @Override
    public void accept(State from, State to) {
        stepper().accept(from, to);
        for (Candidate each : candidates) {
            each.observe(from, to, each.equals(current));
        }
        if (current != null && current.hasLeft()) {
            change(null, to.t);
        }
    }

    @Override
    public String failure() {
        return stepper().failure();
    }

    /** A checkpoint that does not say otherwise is of implicit steps. */
    @Override
    public void exchange(Archive archive, State now, boolean whole) {
        if (archive.flag("cheaper.has_implicit", archive.isRestoring() || implicit != null)) {
            implicit().exchange(archive, now, whole);
        }
        Candidate before = current;
        current = null;
        for (Candidate each : candidates) {
            current = each.exchange(archive, now, whole, each.equals(before)) ? each : current;
        }
        recorded = (int) archive.count("selector.recorded", archive.isRestoring() ? 0 : recorded);
        archive.numbers("selector.changes", changes);
    }

    @Override
    public Effort effort() {
        Effort solves = implicit == null ? stepper().effort() : implicit.effort();
        Set<String> schemes = new LinkedHashSet<>();
        candidates.stream().filter(Candidate::wasUsed).forEach(each -> schemes.add(each.name()));
        schemes.addAll(solves.schemes());
        stepper().effort().schemes().stream().filter(schemes::remove).forEach(schemes::add);
        return new Effort(
                List.copyOf(schemes), solves.newtonIterations(), solves.linearIterations(), solves.strategy());
    }

    @Override
    public List<Choice> switches() {
        return IntStream.range(0, recorded)
                .mapToObj(k -> {
                    int taker = (int) changes[2 * k + 1];
                    return new Choice(
                            "stepper from t = " + control.geometry().clock(changes[2 * k]),
                            taker < 0
                                    ? control.options().scheme().name()
                                    : candidates.get(taker).name(),
                            taker < 0
                                    ? "the one before could not go on, or no longer paid"
                                    : "it promised less work for each unit of time",
                            null);
                })
                .toList();
    }

    @Override
    public boolean canExplode() {
        return current != null && current.stepper().canExplode();
    }
}
