package org.molten.solver.nonlinear;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import org.molten.discretizations.language.Table;
import org.molten.discretizations.operator.Operator;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.solver.archive.Archive;
import org.molten.solver.linear.Point;
import org.molten.solver.linear.Vectors;
import org.molten.solver.linear.stage.StageSolver;

/**
 * Solves F(t, g, k) = 0 for a stage, where g - γ·k is fixed. It solves for corrections and repeats while they matter,
 * also on linear problems: on a fine grid one solve loses most of its digits to round-off. {@link ConvergenceTest} says when
 * to stop, and {@link JacobianPolicy} when to take a new matrix.
 */
public final class Newton {
    /** How a solve ended. After any but the first, g and k are spoilt. */
    public enum Outcome {
        SOLVED,
        DIVERGED,
        NOT_FINITE,
        LINEAR_SOLVER_FAILED
    }

    /** Far more than a stage takes that converges at a useful rate. Far from the root, full Newton may gain a third a step. */
    private static final int LIMIT = 40;

    private static final int FULL_LIMIT = 80;

    private final Operator operator;
    private final StageSolver linear;
    private final Vectors vectors;
    private final Buffer residual;
    private final Buffer delta;
    private final Tolerance tolerance;
    private final Correction correction;
    private final JacobianPolicy policy;
    private final ConvergenceTest test;
    private final ResidualTest residualTest;
    private final double[] negligible;
    private Outcome outcome = Outcome.SOLVED;
    private double time;
    private long iterations;

    /** {@code matrices} is the number of values that γ takes within a step. */
    public Newton(Operator operator, StageSolver linear, Vectors vectors, Tolerance tolerance, int matrices) {
        this.operator = operator;
        this.linear = linear;
        this.vectors = vectors;
        this.tolerance = tolerance;
        residual = vectors.workspace().rows();
        delta = vectors.workspace().columns();
        correction = new Correction(vectors, tolerance);
        policy = new JacobianPolicy(operator.model(), linear, vectors);
        test = new ConvergenceTest(policy, vectors.unknowns(), matrices);
        residualTest = new ResidualTest(operator, vectors, tolerance);
        negligible = new double[vectors.unknowns()];
    }

    /** Simplified Newton, from the guess in g and k: the matrix is kept for as long as it serves. */
    public Outcome solve(double t, double gamma, Buffer g, Buffer k) {
        return solve(t, gamma, g, k, 1);
    }

    /** The same, to a share of the tolerance. */
    public Outcome solve(double t, double gamma, Buffer g, Buffer k, double tightening) {
        return solve(new Point(t, g, k), gamma, tightening, false);
    }

    /** Full Newton, which halves a correction that leads out of the equations' domain. */
    public Outcome solveFully(double t, double gamma, Buffer g, Buffer k, double tightening) {
        return solve(new Point(t, g, k), gamma, tightening, true);
    }

    private Outcome solve(Point point, double gamma, double tightening, boolean full) {
        time = point.t();
        tolerance.tighten(tightening);
        policy.begin(full);
        test.begin(gamma);
        outcome = iterate(point, gamma, full);
        tolerance.tighten(1);
        if (outcome == Outcome.SOLVED) {
            correction.accept();
        } else {
            policy.afterFailure();
            test.matrixChanged();
        }
        return outcome;
    }

    private Outcome iterate(Point point, double gamma, boolean full) {
        boolean evaluated = false;
        for (int iteration = 0; iteration < (full ? FULL_LIMIT : LIMIT); iteration++) {
            if (full && !hasFiniteResidual(point)) {
                if (iteration == 0 || iteration == FULL_LIMIT - 1 || !retreat(point, gamma)) {
                    return Outcome.NOT_FINITE;
                }
                continue;
            }
            if (policy.isDue(gamma)) {
                renew(point, gamma);
                evaluated = false;
            }
            if (!evaluated) {
                evaluate(point);
            }
            evaluated = false;
            if (!solveLinearSystem(gamma)) {
                if (!Double.isFinite(vectors.largest(residual))) {
                    return Outcome.NOT_FINITE;
                }
                if (!policy.recover()) {
                    return Outcome.LINEAR_SOLVER_FAILED;
                }
                continue;
            }
            if (full) {
                operator.moveTo(point.t(), point.u(), point.k());
                operator.damp(delta);
            }
            // Fixed steps are solved so tightly that a third correction is still smooth.
            double share = tolerance.isAdaptive() ? linear.shareOf(iteration) : 1;
            if (share < 1) {
                vectors.combine(share, delta, 0, delta, delta);
            }
            Changes changes = correction.apply(gamma, point.u(), point.k());
            changes.scale(1 / share);
            ConvergenceTest.Verdict verdict = test.judge(changes);
            if (verdict == ConvergenceTest.Verdict.NOT_FINITE) {
                return Outcome.NOT_FINITE;
            }
            boolean noise =
                    verdict == ConvergenceTest.Verdict.STALLED && residualTest.isNoise(point, gamma, changes, test);
            if (verdict == ConvergenceTest.Verdict.SETTLED || noise) {
                double misfit = residualTest.misfit(point, gamma, changes, isExact(), noise);
                if (test.accepts(misfit)) {
                    return Outcome.SOLVED;
                }
                policy.afterMisfit(misfit);
                evaluated = residualTest.hasEvaluated();
            } else if (!policy.afterUnsettled(test.progress())) {
                break;
            }
        }
        return Outcome.DIVERGED;
    }

    private void renew(Point point, double gamma) {
        policy.renew(point, gamma);
        residualTest.assembledAt(point.t(), requireNonNullElse(policy.matrixState(), point.u()));
        test.matrixChanged();
    }

    private void evaluate(Point point) {
        operator.moveTo(point.t(), point.u(), point.k());
        operator.residual(residual);
    }

    private boolean hasFiniteResidual(Point point) {
        evaluate(point);
        return Double.isFinite(vectors.largest(residual));
    }

    /** Goes half way back to the last value that had a finite residual. */
    private boolean retreat(Point point, double gamma) {
        Buffer last = policy.matrixState();
        if (last != null) {
            vectors.combine(0.5, point.u(), -0.5, last, delta);
            correction.apply(gamma, point.u(), point.k());
        }
        return last != null;
    }

    private boolean solveLinearSystem(double gamma) {
        iterations++;
        for (int c = 0; c < negligible.length; c++) {
            negligible[c] = Math.max(tolerance.at(c, tolerance.scale(c)), Changes.ROUNDING * tolerance.scale(c));
        }
        StageSolver.Solve solve = linear.solve(gamma, residual, delta, negligible);
        if (solve != StageSolver.Solve.FAILED) {
            policy.afterSolve(solve == StageSolver.Solve.LABOURED);
        }
        return solve != StageSolver.Solve.FAILED;
    }

    /** A fixed step of h has ended with these errors, each over h. */
    public void followError(double h, double[] rates) {
        for (int c = 0; c < rates.length; c++) {
            tolerance.followError(c, h * rates[c]);
        }
    }

    public boolean isExact() {
        return linear.accuracy() == StageSolver.Accuracy.EXACT;
    }

    public boolean isNonlinear() {
        return policy.isNonlinear();
    }

    /** Whether one solve with this γ has been seen to reach the tolerance from an error as large as the solution. */
    public boolean forgivesAnyGuess(double gamma) {
        return policy.isTrue() && isExact() && test.contraction().worstSeen(gamma) < 1e-2 * tolerance.tightest();
    }

    public long iterations() {
        return iterations;
    }

    /** How the last solve ended. */
    public Outcome outcome() {
        return outcome;
    }

    /** What went wrong in the last solve, and where. */
    public String explain(List<Table> tables) {
        Device device = operator.device();
        Diagnosis diagnosis = new Diagnosis(operator.model(), tables, time);
        return diagnosis.explain(
                outcome,
                linear.strategy(),
                device.download(residual),
                diagnosis.worstOf(correction.worstUnknown(), device.download(delta)),
                device.download(requireNonNullElse(policy.matrixState(), residual)));
    }

    /** Saves or restores the counts, and if {@code whole} all else that later stages depend on. */
    public void exchange(Archive archive, Point now, boolean whole) {
        linear.exchangeStrategy(archive);
        if (whole) {
            Point matrix = policy.exchange(archive, now);
            residualTest.assembledAt(matrix.t(), matrix.u());
            if (archive.isRestoring()) {
                test.matrixChanged();
            }
            test.contraction().exchange(archive);
        }
        iterations = archive.count("newton.iterations", iterations);
        linear.exchangeCounts(archive);
        tolerance.exchange(archive);
    }
}
