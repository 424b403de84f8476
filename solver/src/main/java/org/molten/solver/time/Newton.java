package org.molten.solver.time;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Table;
import org.molten.discretizations.operator.Operator;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.solver.linear.StageSolver;
import org.molten.solver.linear.Vectors;

/**
 * Solves F(t, g, k) = 0 for a stage, where g - γ·k is fixed. It solves for corrections and repeats while they matter,
 * also on linear problems: on a fine grid one solve loses most of its digits to round-off.
 */
final class Newton {
    /** Why a solve failed. */
    enum Failure {
        DIVERGED,
        NOT_FINITE,
        LINEAR_SOLVER
    }

    private static final int LIMIT = 40;
    private static final int CAREFUL_LIMIT = 80;
    private static final double SLOW = 0.5;
    private static final double STALE = 0.15;

    /** A multigrid cycle's first contraction, of a smooth error, flatters the later ones. */
    private static final double BEST_ROUGH_RATE = 0.08;

    /** So may the first contraction with an old matrix, if the guess's error lies where that matrix is still right. */
    private static final double BEST_STALE_RATE = 0.01;

    private final Operator operator;
    private final StageSolver linear;
    private final Vectors vectors;
    private final Correction correction;
    private final Contraction contraction = new Contraction();
    private final Buffer residual;
    private final Buffer delta;
    private final @Nullable Buffer matrixState;
    private final @Nullable Buffer matrixRate;
    private final boolean constantJacobian;
    private final boolean nonlinear;
    private boolean stale = true;
    private double tightening = 1;
    private Failure failure = Failure.DIVERGED;
    private double time;
    private double matrixTime;
    private long iterations;
    private long matrixIteration;

    Newton(Operator operator, StageSolver linear, Vectors vectors) {
        this.operator = operator;
        this.linear = linear;
        this.vectors = vectors;
        residual = vectors.scratch(0);
        delta = vectors.scratch(1);
        correction = new Correction(operator.model(), operator.device(), delta);
        List<Object> symbols = operator.model().jacobianSymbols();
        nonlinear = symbols.stream().anyMatch(symbol -> !(symbol instanceof Coordinate));
        constantJacobian = operator.model().hasConstantJacobian();
        matrixState = nonlinear ? vectors.allocate() : null;
        // A divergence hides its jets from this list, so any but a plain jet counts as a rate.
        boolean readsRate = symbols.stream()
                .anyMatch(symbol -> symbol instanceof Jet jet ? jet.rate() : !(symbol instanceof Coordinate));
        matrixRate = readsRate ? vectors.allocate() : null;
    }

    Correction correction() {
        return correction;
    }

    boolean isNonlinear() {
        return nonlinear;
    }

    /** Whether one solve has been seen to do, however wrong the guess. */
    boolean forgivesAnyGuess() {
        return hasFixedFactors() && contraction.measured() < 1e-2 * correction.relativeTolerance();
    }

    private boolean hasFixedFactors() {
        return constantJacobian && linear.strategy().isDirect();
    }

    long iterations() {
        return iterations;
    }

    /** Scales the tolerance, and forgets the rate of convergence seen so far. */
    void tighten(double factor) {
        tightening = factor;
        contraction.forget();
    }

    /** Simplified Newton: the matrix is kept until convergence slows. After a failure, g and k are spoilt. */
    boolean solve(double t, double gamma, Buffer g, Buffer k) {
        double previous = 0;
        int age = LIMIT;
        int setbacks = 0;
        int slowRun = 0;
        for (int iteration = 0; iteration < LIMIT; iteration++, age++) {
            stale |= iteration == 0 && !constantJacobian && iterations - matrixIteration >= linear.renewalPeriod();
            if (stale || !linear.suits(gamma)) {
                linearise(t, gamma, g, k);
                stale = false;
                age = 0;
            }
            evaluate(t, g, k);
            if (!linear.solve(gamma, residual, delta)) {
                if (!recoverLinearSolver(age == 0)) {
                    return false;
                }
                continue;
            }
            stale = linear.isWorn() && !constantJacobian;
            correction.apply(gamma, g, k, tightening);
            double size = correction.size();
            if (!Double.isFinite(size)) {
                return fail(Failure.NOT_FINITE);
            }
            double rate = previous > 0 ? size / previous : expectedRate(size);
            if (previous == 0) {
                contraction.age(gamma, hasFixedFactors());
            } else if (iteration == 1 || !linear.isRough()) {
                contraction.observe(previous, rate);
            }
            rate = Math.max(rate, previous > 0 ? bestLaterRate() : 0);
            boolean current = constantJacobian || age <= (linear.isRough() ? LIMIT / 2 : 1) || linear.isMatrixFree();
            boolean stagnant = previous > 0 && rate > SLOW && current && correction.mayBeNoise() && !linear.isRough();
            if (correction.isRounding() || (rate < 1 && rate * size <= 1 - rate) || stagnant) {
                correction.accept();
                return true;
            }
            slowRun = previous > 0 && rate > SLOW ? slowRun + 1 : 0;
            if (linear.isRough() && current && (slowRun > 2 || iteration > LIMIT / 2)) {
                stale = linear.escalate();
            } else if (previous > 0 && rate > (linear.isRough() ? SLOW : STALE)) {
                if (rate > 1 && ++setbacks > 1) {
                    stale |= linear.isRough() && linear.escalate();
                    break;
                }
                stale |= !constantJacobian && !linear.isMatrixFree() && !(linear.isRough() && current);
            }
            previous = size;
        }
        return fail(Failure.DIVERGED);
    }

    private double bestLaterRate() {
        return linear.isRough() ? BEST_ROUGH_RATE : constantJacobian || linear.isMatrixFree() ? 0 : BEST_STALE_RATE;
    }

    private double expectedRate(double size) {
        boolean trusted = constantJacobian || linear.isMatrixFree() || linear.isRough();
        return trusted ? contraction.expected(size, nonlinear && !linear.isRough()) : 1;
    }

    /** Full Newton, which halves a correction that leads out of the equations' domain. */
    boolean solveCarefully(double t, double gamma, Buffer g, Buffer k) {
        if (linear.isRough()) {
            linear.escalate();
        }
        double previous = Double.POSITIVE_INFINITY;
        for (int iteration = 0; iteration < CAREFUL_LIMIT; iteration++) {
            evaluate(t, g, k);
            if (!Double.isFinite(vectors.largest(residual))) {
                if (matrixState == null || iteration == 0 || iteration == CAREFUL_LIMIT - 1) {
                    return fail(Failure.NOT_FINITE);
                }
                vectors.combine(0.5, g, -0.5, matrixState, delta);
                correction.apply(gamma, g, k, tightening);
                continue;
            }
            linearise(t, gamma, g, k);
            operator.residual(residual);
            if (!linear.solve(gamma, residual, delta)) {
                if (!recoverLinearSolver(true)) {
                    return false;
                }
                previous = Double.POSITIVE_INFINITY;
                continue;
            }
            correction.apply(gamma, g, k, tightening);
            double size = correction.size();
            if (!Double.isFinite(size)) {
                return fail(Failure.NOT_FINITE);
            }
            if (size <= 1 || correction.isRounding() || (size > SLOW * previous && correction.mayBeNoise())) {
                correction.accept();
                return true;
            }
            previous = size;
        }
        return fail(Failure.DIVERGED);
    }

    private void linearise(double t, double gamma, Buffer g, Buffer k) {
        linear.linearise(t, g, k);
        if (!linear.suits(gamma)) {
            linear.widen();
            linear.linearise(t, g, k);
        }
        matrixTime = t;
        matrixIteration = iterations;
        if (matrixState != null) {
            vectors.copy(g, matrixState);
        }
        if (matrixRate != null) {
            vectors.copy(k, matrixRate);
        }
    }

    /** {@code now} stands in for whatever the Jacobian does not depend on. */
    void exchange(Archive archive, State now) {
        matrixTime = archive.number("matrix.t", matrixTime);
        matrixIteration = archive.count("matrix.iteration", matrixIteration);
        if (matrixState != null) {
            archive.array("matrix.u", matrixState);
        }
        if (matrixRate != null) {
            archive.array("matrix.rate", matrixRate);
        }
        exchangeStrategy(archive);
        if (archive.isRestoring()) {
            linear.linearise(
                    matrixTime, requireNonNullElse(matrixState, now.u), requireNonNullElse(matrixRate, now.rate));
        }
        stale = archive.flag("newton.stale", stale);
        contraction.exchange(archive);
        exchangeCounts(archive);
    }

    private void exchangeStrategy(Archive archive) {
        if (archive.flag("matrix.widened", linear.isWidened()) && !linear.isWidened()) {
            linear.widen();
            stale = true;
        }
        for (long left = archive.count("matrix.escalations", linear.escalations()) - linear.escalations();
                left > 0;
                left--) {
            stale |= linear.escalate();
        }
    }

    void exchangeCounts(Archive archive) {
        exchangeStrategy(archive);
        iterations = archive.count("newton.iterations", iterations);
        linear.setCounts(archive.count("linear.iterations", linear.iterations()), (int)
                archive.count("linear.fewest", linear.fewestIterations()));
        correction.exchange(archive);
    }

    private void evaluate(double t, Buffer g, Buffer k) {
        iterations++;
        time = t;
        operator.moveTo(t, g, k);
        operator.residual(residual);
    }

    private boolean recoverLinearSolver(boolean freshMatrix) {
        if (!Double.isFinite(vectors.largest(residual))) {
            return fail(Failure.NOT_FINITE);
        }
        stale = true;
        return !(freshMatrix || constantJacobian) || linear.escalate() || fail(Failure.LINEAR_SOLVER);
    }

    private boolean fail(Failure cause) {
        failure = cause;
        stale |= !constantJacobian;
        contraction.forget();
        return false;
    }

    Failure failure() {
        return failure;
    }

    /** What went wrong in the last solve, and where. */
    String explain(List<Table> tables) {
        Device device = operator.device();
        return new Diagnosis(operator.model(), tables, time)
                .explain(
                        failure,
                        linear.strategy(),
                        device.download(residual),
                        device.download(delta),
                        device.download(requireNonNullElse(matrixState, residual)));
    }
}
