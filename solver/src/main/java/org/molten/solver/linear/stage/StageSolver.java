package org.molten.solver.linear.stage;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.model.SeparablePart;
import org.molten.discretizations.operator.Operator;
import org.molten.kernels.Buffer;
import org.molten.kernels.CapacityException;
import org.molten.solver.archive.Archive;
import org.molten.solver.linear.Point;
import org.molten.solver.linear.Vectors;
import org.molten.solver.linear.assembly.AssembledProduct;
import org.molten.solver.linear.krylov.Criterion;
import org.molten.solver.linear.krylov.LinearResult;
import org.molten.solver.linear.krylov.LinearSystem;

/**
 * Solves the linear systems of Newton's method. It starts with the first strategy that suits the problem, and in single
 * precision where it can. Its caller only says when a strategy is too weak.
 */
public final class StageSolver {
    /** How near one solve comes to the solution. */
    public enum Accuracy {
        /** To rounding, for the matrix as it was assembled. */
        EXACT,
        /** To a fixed share of the error, by a Krylov method. */
        KRYLOV,
        /** As near as one application of an approximate inverse gets. */
        ROUGH;

        /** The best rate of contraction that may be believed. A cycle's first, of a smooth error, flatters the later ones. */
        public double bestRate() {
            return this == ROUGH ? 0.08 : 0;
        }
    }

    /** A weak preconditioner's residual may be a thousand times smaller than the error. */
    private static final double STRONG_REDUCTION = 1e-3;

    private static final double WEAK_REDUCTION = 1e-6;

    /** The residual that may be left, as a share of the solution, and the reduction beyond which rounding rules. */
    private static final double MOST_LEFT = 0.03;

    private static final double GREATEST_REDUCTION = 1e-11;

    /** Iterations after which a sturdier strategy is likely to be quicker, and after which the last gives up. */
    private static final int STRONG_LIMIT = 60;

    /** Dissection is worth its cost sooner, unless fourth derivatives double its separators. */
    private static final int LIMIT_BEFORE_EXACT = 30;

    private static final int WEAK_LIMIT = 300;
    private static final int LAST_LIMIT = 5000;

    private final Operator operator;

    private final SolverParts parts;
    private final Deque<Strategy> remaining;
    private Strategy strategy;
    private SolverParts.Preconditioning preconditioning;
    private SolverParts.@Nullable Krylov krylov;
    private Criterion criterion;
    private double gamma;
    private long iterations;
    private int fewestIterations;
    private int escalations;
    private boolean assembled;
    private boolean widened;

    private final LinearSystem system = new LinearSystem() {
        @Override
        public void multiply(Buffer v, Buffer result) {
            AssembledProduct product = requireNonNull(krylov).product();
            if (product == null) {
                operator.multiply(1, 1 / gamma, v, result);
            } else {
                product.multiply(gamma, v, result);
            }
        }

        @Override
        public void precondition(Buffer v, Buffer result) {
            preconditioning.inverse().apply(gamma, v, result);
        }
    };

    /** {@code matrices} is the number of values that γ takes within a step. */
    public StageSolver(
            Operator operator,
            Vectors vectors,
            SolverOptions options,
            int matrices,
            Supplier<SeparablePart> separable) {
        this.operator = operator;

        parts = new SolverParts(operator, vectors, options, matrices, separable);
        remaining = new ArrayDeque<>(options.ladder());
        strategy = remaining.remove();
        preconditioning = firstThatFits();
        krylov = parts.krylov(strategy);
        criterion = criterion();
    }

    private SolverParts.Preconditioning firstThatFits() {
        while (true) {
            try {
                return parts.preconditioning(strategy, true);
            } catch (CapacityException tooLarge) {
                if (remaining.isEmpty()) {
                    throw tooLarge;
                }
                strategy = remaining.remove();
            }
        }
    }

    private Criterion criterion() {
        return new Criterion(strategy.isStrong() ? STRONG_REDUCTION : WEAK_REDUCTION, iterationLimit());
    }

    private int iterationLimit() {
        Strategy next = remaining.peek();
        if (next == null) {
            return LAST_LIMIT;
        }
        if (!strategy.isStrong() || strategy.preconditioner() == Strategy.Preconditioner.DISSECTION) {
            return WEAK_LIMIT;
        }
        boolean exactIsNext = next.preconditioner() == Strategy.Preconditioner.DISSECTION;
        return exactIsNext && !Strategy.isOfHighOrder(operator.model()) ? LIMIT_BEFORE_EXACT : STRONG_LIMIT;
    }

    /** Takes up the next strategy, if there is one that fits in memory. */
    public boolean strengthen() {
        Strategy old = strategy;
        boolean freed = false;
        for (Strategy next = remaining.poll(); next != null; next = remaining.poll()) {
            try {
                change(next, freed);
                escalations++;
                return true;
            } catch (CapacityException tooLarge) {
                freed = true;
            }
        }
        if (freed) {
            change(old, true);
        }
        return false;
    }

    /** The old parts are freed first, so that both need not fit at once. */
    private void change(Strategy next, boolean afresh) {
        if (krylov != null) {
            krylov.scope().close();
        }
        if (afresh || next.preconditioner() != strategy.preconditioner() || next.isDirect()) {
            preconditioning.scope().close();
            preconditioning = parts.preconditioning(next, !widened);
        }
        krylov = parts.krylov(next);
        strategy = next;
        criterion = criterion();
        assembled = false;
    }

    public Strategy strategy() {
        return strategy;
    }

    public Accuracy accuracy() {
        return strategy.isDirect() ? Accuracy.EXACT : krylov != null ? Accuracy.KRYLOV : Accuracy.ROUGH;
    }

    /** Whether solves use the Jacobian at the operator's current point, however old the preconditioner is. */
    public boolean isMatrixFree() {
        return krylov != null && krylov.product() == null;
    }

    /** The share of a stage's correction that is to be applied, counting those from 0. */
    public double shareOf(int correction) {
        return krylov == null ? preconditioning.inverse().share(correction) : 1;
    }

    public long iterations() {
        return iterations;
    }

    /** About how many Newton iterations pay for assembling the matrices again. */
    public int renewalPeriod() {
        return preconditioning.inverse().renewalPeriod();
    }

    public boolean isAssembled() {
        return assembled;
    }

    /** Whether it can solve with this γ. If not, it must be linearised. */
    public boolean isReadyFor(double stageGamma) {
        return assembled && preconditioning.inverse().suits(stageGamma, krylov != null);
    }

    /** Assembles the matrices at a point, for solves with this γ. It overwrites the workspace, and may move the operator. */
    public void linearise(Point point, double stageGamma) {
        linearise(point);
        if (!isReadyFor(stageGamma)) {
            widen();
            linearise(point);
        }
    }

    /** Assembles the matrices at a point, with the numbers that are in use. */
    public void linearise(Point point) {
        fewestIterations = LAST_LIMIT;
        if (krylov != null) {
            krylov.refresh(point);
        }
        preconditioning.refresh(point);
        assembled = true;
    }

    /** Gives up single precision for good. */
    private void widen() {
        widened = true;
        change(strategy, true);
    }

    /** Solves (K + M/γ)·x = b. For each unknown, {@code negligible} has an error in x that is too small to matter. */
    public Solve solve(double stageGamma, Buffer b, Buffer x, double[] negligible) {
        gamma = stageGamma;
        if (krylov == null) {
            system.precondition(b, x);
            iterations += strategy.isDirect() ? 0 : 1;
            return Solve.DONE;
        }
        krylov.inner().setFloors(negligible);
        if (negligible.length > 1 && operator.model().structure().nonlocal()) {
            // The preconditioner leaves integrals out, so an unknown that only they drive shows its size one product
            // later.
            Buffer product = requireNonNull(krylov.spare());
            system.precondition(b, x);
            system.multiply(x, product);
            system.precondition(product, x);
            krylov.inner().raiseFloors(x);
        }
        LinearResult result = krylov.method().solve(system, b, x, criterion);
        int used = result.iterations();
        while (result.converged() && tightens(result.residual(), krylov.inner().norm(x))) {
            iterations += used;
            result = krylov.method().solve(system, b, x, criterion);
            used = result.iterations();
            fewestIterations = LAST_LIMIT;
        }
        iterations += used;
        if (!result.converged()) {
            return Solve.FAILED;
        }
        fewestIterations = used > 0 ? Math.min(fewestIterations, used) : fewestIterations;
        return used > 2 * fewestIterations + 3 ? Solve.LABOURED : Solve.DONE;
    }

    /**
     * The preconditioner of a nearly singular matrix can turn a tiny rough error into a large smooth one, which inflates the
     * first residual. What is then left of it hides an error far larger than the solution that was found, so from now on the
     * residual must fall further.
     */
    private boolean tightens(double residual, double solution) {
        boolean hides = residual > MOST_LEFT * solution && criterion.reduction() > GREATEST_REDUCTION;
        if (hides) {
            criterion = new Criterion(STRONG_REDUCTION * criterion.reduction(), criterion.limit());
        }
        return hides;
    }

    /** How a solve went. */
    public enum Solve {
        DONE,
        /** It took over twice the iterations that a new preconditioner did. */
        LABOURED,
        FAILED
    }

    /** Saves or restores the choice of strategy and precision. Restoring may undo {@link #linearise}. */
    public void exchangeStrategy(Archive archive) {
        if (archive.flag("matrix.widened", widened) && !widened) {
            widen();
        }
        for (long left = archive.count("matrix.escalations", escalations) - escalations; left > 0; left--) {
            strengthen();
        }
    }

    public void exchangeCounts(Archive archive) {
        iterations = archive.count("linear.iterations", iterations);
        fewestIterations = (int) archive.count("linear.fewest", fewestIterations);
        criterion = new Criterion(archive.number("linear.reduction", criterion.reduction()), criterion.limit());
    }
}
