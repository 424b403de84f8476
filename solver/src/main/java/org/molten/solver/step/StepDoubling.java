package org.molten.solver.step;

import org.molten.solver.archive.Archive;
import org.molten.solver.control.Breakpoints;
import org.molten.solver.control.ErrorNorm;
import org.molten.solver.control.State;
import org.molten.solver.linear.Vectors;

/** Gives any stepper an error estimate: the difference between one step and two of half the length. */
public final class StepDoubling implements Stepper {
    private final Stepper single;
    private final Vectors vectors;
    private final ErrorNorm norm;
    private final State coarse;
    private final State middle;

    public StepDoubling(Stepper single, Vectors vectors, ErrorNorm norm) {
        this.single = single;
        this.vectors = vectors;
        this.norm = norm;
        coarse = new State(vectors);
        middle = new State(vectors);
    }

    @Override
    public boolean start(State state, double h, Breakpoints.Span smooth, State spare, boolean relax) {
        return single.start(state, h, smooth, spare, relax);
    }

    @Override
    public double longestStep(State state, double h, Breakpoints.Span smooth, State spare) {
        return single.longestStep(state, h, smooth, spare);
    }

    @Override
    public boolean attempt(State from, double h, double end, Breakpoints.Span smooth, State to) {
        return single.attempt(from, h, end, smooth, coarse)
                && single.attempt(from, h / 2, from.t + h / 2, smooth, middle)
                && single.attempt(middle, h / 2, end, smooth, to);
    }

    /** The difference is not divided by 2^p - 1, since the order that the scheme keeps here is unknown. */
    @Override
    public double error(State from, State to) {
        vectors.combine(1, to.u, -1, coarse.u, coarse.u);
        return norm.of(coarse.u, from, to);
    }

    @Override
    public int errorPower() {
        return single.errorPower();
    }

    @Override
    public void accept(State from, State to) {
        single.accept(middle, to);
    }

    @Override
    public String failure() {
        return single.failure();
    }

    @Override
    public void exchange(Archive archive, State now, boolean whole) {
        single.exchange(archive, now, whole);
    }

    @Override
    public Effort effort() {
        return single.effort();
    }

    @Override
    public boolean canExplode() {
        return single.canExplode();
    }
}
