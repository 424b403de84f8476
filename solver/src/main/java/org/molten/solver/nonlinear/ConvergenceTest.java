package org.molten.solver.nonlinear;

import java.util.Arrays;
import org.molten.solver.linear.stage.StageSolver;

/**
 * Decides from the sizes of the corrections, and then from that of the residual, whether a stage is solved. If corrections
 * shrink at the rate θ, the error after one of size d is θ·d/(1 - θ). Every unknown must pass with a rate of its own, which
 * comes from two of its own corrections with one matrix. Sizes are in units of the tolerance.
 */
final class ConvergenceTest {
    /** What the corrections say. */
    enum Verdict {
        /** Every unknown is within its tolerance, if the matrix can be believed. */
        SETTLED,
        /** The others have stopped shrinking, which is harmless only if rounding explains it. */
        STALLED,
        UNSETTLED,
        NOT_FINITE
    }

    /** Corrections that shrink by less than this have stalled. */
    static final double SLOW = 0.5;

    /** The first contraction with an old matrix flatters the later ones, if the guess's error lies where that matrix is still right. */
    private static final double BEST_STALE_RATE = 0.01;

    /** A correction this small needs no rate: it would pass with any up to 0.99. */
    private static final double TINY = 0.01;

    /** So many full Newton steps within the tolerance, with no gain in the residual, show that it cannot get smaller. */
    private static final int MOST_FRUITLESS = 3;

    private final MatrixQuality matrix;
    private final Contraction contraction;
    private final double[] previous;

    /** The size at which each unknown's corrections have stalled, or 0. */
    private final double[] stalls;

    private final boolean[] settled;
    private double gamma;
    private int withThisMatrix;
    private double largest;
    private double progress;
    private double leastMisfit;
    private double largestSinceMisfit;
    private int fruitless;

    ConvergenceTest(MatrixQuality matrix, int unknowns, int matrices) {
        this.matrix = matrix;
        contraction = new Contraction(unknowns, matrices);
        previous = new double[unknowns];
        stalls = new double[unknowns];
        settled = new boolean[unknowns];
    }

    Contraction contraction() {
        return contraction;
    }

    /** A stage begins. */
    void begin(double stageGamma) {
        gamma = stageGamma;
        withThisMatrix = 0;
        largest = 0;
        leastMisfit = Double.POSITIVE_INFINITY;
        largestSinceMisfit = 0;
        fruitless = 0;
        Arrays.fill(previous, 0);
        Arrays.fill(stalls, 0);
    }

    /** No rate that was seen so far holds any longer. */
    void matrixChanged() {
        contraction.forget();
        withThisMatrix = 0;
    }

    Verdict judge(Changes changes) {
        if (withThisMatrix == 0) {
            contraction.begin(gamma, matrix.isTrue() && matrix.accuracy() == StageSolver.Accuracy.EXACT);
        }
        Verdict verdict = Verdict.SETTLED;
        double before = largest;
        largest = 0;
        for (int c = 0; c < previous.length; c++) {
            double size = changes.sizes[c];
            if (!Double.isFinite(size)) {
                return Verdict.NOT_FINITE;
            }
            settled[c] = isSettled(c, size) || changes.isRounding(c);
            noteStall(c, size);
            if (!settled[c]) {
                verdict = stalls[c] > 0 && verdict != Verdict.UNSETTLED ? Verdict.STALLED : Verdict.UNSETTLED;
            }
            largest = Math.max(largest, changes.isRounding(c) ? 0 : size);
            previous[c] = size;
        }
        progress = before > 0 ? largest / before : 0;
        withThisMatrix++;
        return verdict;
    }

    private boolean isSettled(int unknown, double size) {
        double rate = withThisMatrix == 0 ? expectedRate(unknown, size) : measuredRate(unknown, size);
        // With an exact solve the residual is tested strictly, which would show a matrix that is far too stiff.
        boolean believable = matrix.isCurrent() || matrix.accuracy() == StageSolver.Accuracy.EXACT;
        return (rate <= Contraction.UNKNOWN && rate * size <= 1 - rate) || (believable && size <= TINY);
    }

    private double expectedRate(int unknown, double size) {
        if (matrix.isTrue() || isRough()) {
            return contraction.expected(unknown, size, matrix.isNonlinear() && !isRough());
        }
        // A full Newton step leaves less than it corrects. Of an old matrix nothing is known.
        return matrix.isFresh() ? SLOW : 1;
    }

    private double measuredRate(int unknown, double size) {
        if (previous[unknown] == 0) {
            return 1;
        }
        double rate = size / previous[unknown];
        if (withThisMatrix == 1 || !isRough()) {
            contraction.observe(unknown, previous[unknown], rate);
        }
        return Math.max(rate, Math.max(matrix.accuracy().bestRate(), matrix.isTrue() ? 0 : BEST_STALE_RATE));
    }

    /** Noise shrinks and grows at random, so a stall counts until the corrections fall clearly again. */
    private void noteStall(int unknown, double size) {
        boolean slow = previous[unknown] > 0 && size > SLOW * previous[unknown] && matrix.isCurrent() && !isRough();
        stalls[unknown] = slow ? size : size > TINY * stalls[unknown] ? stalls[unknown] : 0;
    }

    private boolean isRough() {
        return matrix.accuracy() == StageSolver.Accuracy.ROUGH;
    }

    boolean isSettled(int unknown) {
        return settled[unknown];
    }

    /** The largest correction over the largest before it, or 0 after the first. It steers the effort, and accepts nothing. */
    double progress() {
        return progress;
    }

    /**
     * Whether settled corrections may be believed, given the residual that they leave in units of what is allowed. An equation
     * that jumps or is infinitely steep may have no value with a small residual. There, full Newton steps that stay within the
     * tolerance, and neither grow nor gain, have the solution between them.
     */
    boolean accepts(double misfit) {
        boolean stuck = matrix.isFresh() && misfit > SLOW * leastMisfit && largest <= 2 * largestSinceMisfit;
        fruitless = stuck && Double.isFinite(misfit) ? fruitless + 1 : 0;
        leastMisfit = Math.min(leastMisfit, misfit);
        largestSinceMisfit = Math.max(largestSinceMisfit, largest);
        return misfit <= 1 || fruitless >= MOST_FRUITLESS;
    }
}
