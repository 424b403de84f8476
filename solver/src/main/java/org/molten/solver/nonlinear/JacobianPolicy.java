package org.molten.solver.nonlinear;

import static java.util.Objects.requireNonNullElse;

import org.jspecify.annotations.Nullable;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.model.Structure;
import org.molten.kernels.Buffer;
import org.molten.solver.archive.Archive;
import org.molten.solver.linear.Point;
import org.molten.solver.linear.Vectors;
import org.molten.solver.linear.stage.StageSolver;

/**
 * Decides when the matrix is assembled again, and when the linear solver must become sturdier. A Jacobian that can change
 * is never older than the solver's renewal period, however well the iteration seems to go.
 */
final class JacobianPolicy implements MatrixQuality {
    /** With exact solves, a rate worse than this costs more iterations than a new matrix does. */
    private static final double STALE_RATE = 0.15;

    /** A rough solver is too weak after so many slow iterations in a row, or so many of any kind. */
    private static final int MOST_SLOW = 3;

    private static final int MOST_ROUGH = 20;

    /** One growing correction may be a wrong guess being undone. A second shows divergence. */
    private static final int MOST_SETBACKS = 2;

    /** A residual within this many tolerances will be met by one more iteration with the same matrix. */
    private static final double NEAR_MISS = 100;

    private final StageSolver linear;
    private final Vectors vectors;
    private final boolean constant;
    private final boolean nonlinear;
    private final @Nullable Buffer matrixState;
    private final @Nullable Buffer matrixRate;
    private double matrixTime;
    private long age;
    private boolean stale = true;

    /** What has happened in this stage. */
    private boolean everyIteration;

    private boolean renewed;
    private int iterations;
    private int slowRun;
    private int setbacks;
    private int misses;

    JacobianPolicy(Model model, StageSolver linear, Vectors vectors) {
        this.linear = linear;
        this.vectors = vectors;
        Structure.Dependence dependence = model.structure().jacobian();
        constant = model.structure().constantJacobian();
        nonlinear = dependence.compareTo(Structure.Dependence.SOLUTION) >= 0;
        matrixState = nonlinear ? vectors.allocate() : null;
        matrixRate = dependence == Structure.Dependence.RATES ? vectors.allocate() : null;
    }

    /** A stage begins. With {@code full}, every iteration gets a new matrix, and no rough solve will do. */
    void begin(boolean full) {
        everyIteration = full && !constant;
        renewed = false;
        iterations = 0;
        slowRun = 0;
        setbacks = 0;
        misses = 0;
        stale |= !constant && age >= linear.renewalPeriod();
        if (full && isRough()) {
            linear.strengthen();
        }
    }

    boolean isDue(double gamma) {
        return stale || everyIteration || !linear.isReadyFor(gamma);
    }

    void renew(Point point, double gamma) {
        linear.linearise(point, gamma);
        matrixTime = point.t();
        if (matrixState != null) {
            vectors.copy(point.u(), matrixState);
        }
        if (matrixRate != null) {
            vectors.copy(point.k(), matrixRate);
        }
        age = 0;
        stale = false;
        renewed = true;
    }

    /** The solution at which the matrix was assembled, if the Jacobian depends on it. */
    @Nullable
    Buffer matrixState() {
        return matrixState;
    }

    /** Counts a solve that gave a correction. */
    void afterSolve(boolean laboured) {
        age++;
        iterations++;
        stale |= laboured && !constant;
    }

    /** After a linear solve has failed, returns whether there is anything left to try. */
    boolean recover() {
        stale = true;
        return !(constant || (renewed && age == 0)) || linear.strengthen();
    }

    /** Reacts to corrections that are not yet small enough, and returns whether to go on. */
    boolean afterUnsettled(double progress) {
        if (everyIteration) {
            return true;
        }
        slowRun = progress > ConvergenceTest.SLOW ? slowRun + 1 : 0;
        if (isRough() && isCurrent() && (slowRun >= MOST_SLOW || iterations > MOST_ROUGH)) {
            linear.strengthen();
        } else if (progress > 1 && ++setbacks >= MOST_SETBACKS) {
            if (isRough()) {
                linear.strengthen();
            }
            return false;
        } else if (progress > (isRough() ? ConvergenceTest.SLOW : STALE_RATE)) {
            stale |= !isTrue() && !(isRough() && isCurrent());
        }
        return true;
    }

    /** Reacts to a residual that small corrections did not remove. */
    void afterMisfit(double misfit) {
        stale |= ++misses > 1 || !(misfit < NEAR_MISS);
    }

    void afterFailure() {
        stale |= !constant;
    }

    private boolean isRough() {
        return accuracy() == StageSolver.Accuracy.ROUGH;
    }

    @Override
    public StageSolver.Accuracy accuracy() {
        return linear.accuracy();
    }

    @Override
    public boolean isTrue() {
        return constant || linear.isMatrixFree();
    }

    @Override
    public boolean isFresh() {
        return renewed && age == 1;
    }

    @Override
    public boolean isCurrent() {
        return isTrue() || (renewed && age <= (isRough() ? MOST_ROUGH : 2));
    }

    @Override
    public boolean isNonlinear() {
        return nonlinear;
    }

    /** Restoring assembles the same matrix again. {@code now} stands in for whatever the Jacobian does not depend on. */
    Point exchange(Archive archive, Point now) {
        matrixTime = archive.number("matrix.t", matrixTime);
        if (matrixState != null) {
            archive.array("matrix.u", matrixState);
        }
        if (matrixRate != null) {
            archive.array("matrix.rate", matrixRate);
        }
        Point point = new Point(
                matrixTime, requireNonNullElse(matrixState, now.u()), requireNonNullElse(matrixRate, now.k()));
        boolean pending = archive.flag("matrix.pending", !linear.isAssembled());
        if (archive.isRestoring()) {
            linear.linearise(point);
        }
        age = archive.count("matrix.age", age);
        stale = archive.flag("newton.stale", stale) || pending;
        return point;
    }
}
