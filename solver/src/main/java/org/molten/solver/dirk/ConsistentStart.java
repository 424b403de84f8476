package org.molten.solver.dirk;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.model.Structure;
import org.molten.discretizations.operator.Operator;
import org.molten.kernels.Buffer;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Scalar;
import org.molten.kernels.Slot;
import org.molten.kernels.Task;
import org.molten.kernels.Totals;
import org.molten.kernels.expr.Expr;
import org.molten.solver.control.State;
import org.molten.solver.linear.Vectors;
import org.molten.solver.nonlinear.Newton;

/**
 * Makes a state satisfy its constraints, which are the rows with no time derivative, and finds its derivative. It takes three
 * backward Euler steps of a tiny length ε. The first absorbs any jump, and extrapolating back to the start leaves errors of
 * order ε². Every entry that has a time derivative of its own then gets back the very value that it had.
 */
final class ConsistentStart {
    /** ε as a share of the step. A smaller one would lose the constraints' derivatives to rounding. */
    private static final double SHARE_OF_STEP = 1e-6;

    /** If a transient moved such entries by more than this share, the constraints are solved again with a shorter ε. */
    private static final double MOST_DRIFT = 1e-9;

    private static final int MOST_REPEATS = 4;

    /** A row reads a time derivative if one of this size makes its residual larger than the root of it. */
    private static final double HUGE_RATE = 1e200;

    private final Operator operator;
    private final Newton newton;

    private final Vectors vectors;
    private final Buffer second;
    private final boolean explicit;
    private final boolean sharedRates;
    private final Slot given = new Slot();
    private final Slot givenRate = new Slot();
    private final Slot found = new Slot();
    private final Scalar span = new Scalar();
    private final Totals totals;
    private final Launch restore;
    private @Nullable State spare;

    ConsistentStart(Operator operator, Newton newton, Vectors vectors) {
        this.operator = operator;
        this.newton = newton;

        this.vectors = vectors;
        Model model = operator.model();
        second = vectors.allocate();
        explicit = model.conditions().isEmpty()
                && model.structure().rates().stream().allMatch(Structure.Rates::explicit);
        int[] own = IntStream.range(0, model.components())
                .filter(c -> model.structure().rates().get(c).ownOnly())
                .toArray();
        sharedRates = own.length < model.components();
        totals = new Totals(vectors.device(), 3 * model.components());
        restore = vectors.device()
                .launch(Arrays.stream(own).mapToObj(this::restoring).toList());
    }

    /** Its totals are how far the entries had moved, how large they are, and whether any is a constraint's. */
    private Task restoring(int component) {
        Layout layout = operator.model().grid().block();
        Expr before = layout.field(given, component).get();
        Element after = layout.field(found, component);
        Expr constrained =
                layout.field(vectors.workspace().rows(), component).get().abs().less(Expr.of(Math.sqrt(HUGE_RATE)));
        Kernel kernel = new Kernel("restore")
                .store(after, constrained.select(after.get(), before))
                .largest(
                        totals,
                        3 * component,
                        constrained.select(Expr.ZERO, after.get().minus(before)))
                .largest(
                        totals,
                        3 * component + 1,
                        after.get()
                                .abs()
                                .max(before.abs())
                                .max(span.expr()
                                        .times(layout.field(givenRate, component)
                                                .get())
                                        .abs()))
                .largest(totals, 3 * component + 2, constrained);
        return new Task(kernel, layout.box());
    }

    /** Makes u consistent at time t, and writes its derivative to k. Steps will be about h long. See {@link Stepper#start}. */
    boolean solve(double t, double h, Buffer u, Buffer k, State work, boolean relax) {
        double epsilon = (t + Math.max(SHARE_OF_STEP * h, 64 * Math.ulp(t))) - t;

        boolean solved = extrapolate(t, epsilon, epsilon, u, work.u, k);
        if (solved) {
            vectors.fill(0, work.rate);
            // Without the third step, k is still right to order ε.
            if (newton.solve(t + 3 * epsilon, epsilon, second, work.rate, SHARE_OF_STEP) == Newton.Outcome.SOLVED) {
                vectors.combine(3, k, -2, work.rate, k);
            }
            solved = relax || keepDifferentialEntries(t, epsilon, u, k, work);
        }

        if (solved) {
            vectors.copy(work.u, u);
        }
        return solved;
    }

    /** Two steps of length ε, during each of which the clock moves by {@code tick}, and the line through them back to the start. */
    private boolean extrapolate(double t, double tick, double epsilon, Buffer from, Buffer result, Buffer k) {
        boolean solved = step(t + tick, epsilon, from, result, k, SHARE_OF_STEP)
                && step(t + 2 * tick, epsilon, result, second, k, SHARE_OF_STEP);
        if (solved) {
            vectors.combine(2, result, -1, second, result);
        }
        return solved;
    }

    /** Where a row has another entry's time derivative, nothing can be put back, so only a shorter ε keeps a transient out. */
    private boolean keepDifferentialEntries(double t, double firstEpsilon, Buffer u, Buffer k, State work) {
        double epsilon = firstEpsilon;
        for (int repeat = 0; hasDrifted(t, firstEpsilon, u, k, work) || (sharedRates && repeat == 0); repeat++) {
            if (repeat == MOST_REPEATS) {
                break;
            }
            if (!extrapolate(t, 0, SHARE_OF_STEP * epsilon, u, work.u, work.rate)) {
                boolean solved = extrapolate(t, 0, epsilon, u, work.u, work.rate);
                hasDrifted(t, firstEpsilon, u, k, work);
                return solved;
            }
            epsilon *= SHARE_OF_STEP;
        }
        return true;
    }

    /** Puts the given values back into {@code work}, and returns whether they had moved enough to mislead a constraint. */
    private boolean hasDrifted(double t, double epsilon, Buffer u, Buffer k, State work) {
        vectors.fill(HUGE_RATE, work.rate);
        operator.moveTo(t, work.u, work.rate);
        operator.residual(vectors.workspace().rows());
        given.set(u);
        givenRate.set(k);
        found.set(work.u);
        span.set(epsilon);
        restore.run();
        double[] measures = totals.read();
        boolean moved = false;
        boolean constraints = sharedRates;
        for (int at = 0; at < measures.length; at += 3) {
            moved |= measures[at] > MOST_DRIFT * measures[at + 1];
            constraints |= measures[at + 2] > 0;
        }
        return moved && constraints;
    }

    /** The derivative at an explicit stage, whose constraints it imposes. */
    boolean rate(double t, double h, Buffer u, Buffer k) {
        if (explicit) {
            operator.moveTo(t, u, k);
            operator.rate(k);
            if (Double.isFinite(vectors.largest(k))) {
                return true;
            }
        }
        return solve(t, h, u, k, spare(), false);
    }

    /** Imposes the constraints on u at time t, and moves the other entries by no more than rounding. */
    boolean project(double t, double h, Buffer u) {
        vectors.copy(u, second);
        return step(t, Math.ulp(h), second, u, spare().rate, 1);
    }

    /** Most schemes never need it. */
    private State spare() {
        spare = spare == null ? new State(vectors) : spare;
        return spare;
    }

    private boolean step(double t, double epsilon, Buffer from, Buffer g, Buffer k, double tightening) {
        reset(from, g, k);
        if (newton.solve(t, epsilon, g, k, tightening) == Newton.Outcome.SOLVED) {
            return true;
        }
        reset(from, g, k);
        return newton.solveFully(t, epsilon, g, k, tightening) == Newton.Outcome.SOLVED;
    }

    private void reset(Buffer from, Buffer g, Buffer k) {
        vectors.copy(from, g);
        vectors.fill(0, k);
    }
}
