package org.molten.solver.steady;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.molten.kernels.Buffer;
import org.molten.kernels.Kernel;
import org.molten.kernels.Scalar;
import org.molten.solver.control.ErrorNorm;
import org.molten.solver.control.SolveException;
import org.molten.solver.control.State;
import org.molten.solver.linear.Vectors;
import org.molten.solver.time.Run;
import org.molten.solver.time.Stepping;

/**
 * Finds a steady state, as the run's one step. It tries Newton's method from the guess. If that fails, or ends far from the guess, where
 * it may have found a root with no meaning, it takes backward Euler steps in a pseudo-time, which lengthen until they are Newton's method again.
 */
public final class SteadyState implements Stepping {
    /** The slowest modes have rates of about 1, so a step this long is Newton's method. */
    private static final double ENDLESS = 1e30;

    private static final double FIRST = 0.01;
    private static final double LONG = 1e4;
    private static final double SHORTEST = 1e-14;
    private static final double GROWTH = 4;
    private static final int MOST_STEPS = 400;

    /** A solution is unique nearby if it comes back, to within the second share of its size, when it is moved by the first. */
    private static final double NUDGE = 1e-3;

    private static final double RETURN = 1e-5;

    private final Run run;
    private final Vectors vectors;
    private final ErrorNorm norm;
    private final State other;
    private final boolean linear;

    public SteadyState(Run run, Vectors vectors, boolean linear) {
        this.linear = linear;
        this.run = run;
        this.vectors = vectors;
        norm = ErrorNorm.absolute(vectors);
        other = new State(vectors);
    }

    @Override
    public void start() {}

    @Override
    public void advance() {
        boolean found = step(run.current, ENDLESS, other);
        if (!found && linear) {
            throw none(run.stepper.failure());
        }
        Optional<String> failure =
                found && (linear || movesLittle(run.current, other, 0.5)) ? Optional.of("") : relax();
        if (failure.isPresent() && !found) {
            throw none(failure.get());
        }
        if (failure.isPresent()) {
            vectors.copy(other.u, run.trial.u);
            run.trial.t = other.t;
        }
        requireIsolated();
    }

    /** Whether each unknown of one state is within a share of its size in another. One that is zero there has no size to go by. */
    private boolean movesLittle(State one, State base, double share) {
        Buffer move = vectors.workspace().rows();
        double[] sizes = norm.ofEach(base.u, base, base);
        vectors.combine(1, one.u, -1, base.u, move);
        double[] moves = norm.ofEach(move, base, base);
        double largest = Arrays.stream(sizes).max().orElseThrow();
        return IntStream.range(0, sizes.length)
                .allMatch(c -> moves[c] <= share * sizes[c] || sizes[c] <= RETURN * RETURN * largest);
    }

    /** Leaves the steady state in the trial state, or returns why it could not. */
    private Optional<String> relax() {
        double good = 0;
        double h = FIRST;
        for (int attempt = 0;
                !step(run.current, h, run.trial) || h < ENDLESS;
                attempt++) { // A step that moves an unknown by more than its size may have jumped to another root.
            boolean solved = run.trial.hasRate && (h <= FIRST || movesLittle(run.trial, run.current, 1));
            if (solved) {
                vectors.copy(run.trial.u, run.current.u);
                good = h;
                run.steps++;
            } else {
                run.rejections++;
            }
            h = solved ? (h > LONG ? ENDLESS : GROWTH * h) : h == ENDLESS ? GROWTH * good : h / (2 * GROWTH);
            if (attempt == MOST_STEPS || h < SHORTEST || good > ENDLESS / LONG) {
                return Optional.of(solved ? "the solution keeps changing" : run.stepper.failure());
            }
        }
        return Optional.empty();
    }

    private static SolveException none(String cause) {
        return new SolveException(
                "no steady state was found: " + cause
                        + ". There may be none, or no unique one; try another guess in [initial], or add t = [start, end] to [domain] and watch what the solution does");
    }

    private boolean step(State from, double h, State to) {
        vectors.fill(0, from.rate);
        to.hasRate = run.stepper.attempt(from, h, run.options.end(), run.span(), to);
        return to.hasRate;
    }

    private void requireIsolated() {
        double[] sizes = norm.ofEach(run.trial.u, run.trial, run.trial);
        double largest = Arrays.stream(sizes).filter(size -> size > 0).max().orElse(1);
        Arrays.setAll(sizes, c -> sizes[c] > NUDGE * RETURN * RETURN * largest ? sizes[c] : NUDGE * largest);
        vectors.launchEach(c -> new Kernel("nudge")
                        .store(
                                run.current.u.element(),
                                run.trial
                                        .u
                                        .element()
                                        .get()
                                        .plus(Scalar.of(NUDGE * sizes[c]).expr())))
                .run();
        if (!step(run.current, ENDLESS, other)) {
            run.warnings.add("the steady state may not be unique: Newton's method does not return to it from close by");
            return;
        }
        vectors.combine(1, other.u, -1, run.trial.u, other.u);
        double[] gaps = norm.ofEach(other.u, other, other);
        if (IntStream.range(0, gaps.length).anyMatch(c -> !(gaps[c] <= RETURN * sizes[c]))) {
            throw none("from a guess close to one solution, it finds another");
        }
    }
}
