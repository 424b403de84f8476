package org.molten.solver.dirk;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.QRDecomposition;
import org.molten.schemes.ProtheroRobinson;
import org.molten.schemes.Tableau;

/**
 * Weights that guess each stage's derivative from the s most recent ones. Stage derivatives carry errors of low order,
 * so plain extrapolation in time does poorly. These weights are fitted instead to what the scheme itself produces on
 * u' = z·(u - φ) + φ', for polynomials φ and for z from zero to very stiff.
 */
final class Predictor {

    private static final int DEGREE = 6;
    private static final int STEPS = 4;

    /** The assumed change of the solution over one step, which weights the degrees against each other. */
    private static final double PACE = 0.25;

    private static final double RIDGE = 1e-6;

    /** The rough error that an iterative solver leaves takes far more iterations to remove than a guess's smooth error. */
    private static final double LEFTOVER_COST = 1000;

    private static final double MOST_LEFTOVER = 1e-4;

    /** A direct solve gains little from a better guess, and each derivative used is one more vector to read. */
    private static final int RECENT_FOR_DIRECT = 7;

    /** Never extrapolates. */
    static final Predictor CAUTIOUS = new Predictor(0, 0);

    static final Predictor FOR_DIRECT_SOLVER = new Predictor(RECENT_FOR_DIRECT, 0);

    private final int recent;
    private final double leftover;

    private Predictor(int recent, double leftover) {
        this.recent = recent;
        this.leftover = leftover;
    }

    /** Avoids amplifying the errors of stages that are solved only to this relative tolerance. */
    static Predictor forIterativeSolver(double tolerance) {
        return new Predictor(Integer.MAX_VALUE, Math.min(MOST_LEFTOVER, LEFTOVER_COST * tolerance));
    }

    /** The weights for which each stage starts from the value of the stage before: poor, but never wild. */
    private static double[][] cautious(Tableau tableau) {
        double[][] weights = new double[tableau.stages()][tableau.stages()];
        for (int i = 1; i < weights.length; i++) {
            for (int j = 0; j < i && tableau.diagonal(i) != 0; j++) {
                weights[i][j] = (tableau.entry(i - 1, j) - tableau.entry(i, j)) / tableau.diagonal(i);
            }
        }
        return weights;
    }

    /** Column j ≥ i of row i is for the step before. Without {@code history}, only its last stage is used. */
    double[][] weights(Tableau tableau, boolean history) {
        if (recent == 0) {
            return cautious(tableau);
        }
        int s = tableau.stages();
        List<double[][]> runs = new ArrayList<>();
        for (double z : ProtheroRobinson.STIFFNESSES) {
            for (int degree = 1; degree <= DEGREE; degree++) {
                runs.add(lastTwoSteps(new ProtheroRobinson(tableau, z, degree)));
            }
        }
        for (int stage = 0; stage < STEPS * s && leftover > 0; stage++) {
            runs.add(afterLeftover(tableau, stage));
        }
        double[][] weights = new double[s][];
        for (int i = 0; i < s; i++) {
            double[][] rows = new double[runs.size() + s][s];
            double[] wanted = new double[rows.length];
            for (int j = 0; j < s; j++) {
                rows[runs.size() + j][j] = RIDGE;
                for (int r = 0; r < runs.size() && (j < i || s - j <= Math.max(1, history ? recent - i : 0)); r++) {
                    rows[r][j] = runs.get(r)[j < i ? 1 : 0][j];
                    wanted[r] = runs.get(r)[1][i];
                }
            }
            double[] fit = new QRDecomposition(MatrixUtils.createRealMatrix(rows))
                    .getSolver()
                    .solve(new ArrayRealVector(wanted))
                    .toArray();
            weights[i] = Arrays.stream(fit).allMatch(Double::isFinite) ? fit : cautious(tableau)[i];
        }
        return weights;
    }

    /** The last two steps' stage derivatives in an infinitely stiff mode, whose values are zero but for one stage's. */
    private double[][] afterLeftover(Tableau tableau, int stage) {
        int s = tableau.stages();
        double[][] k = new double[STEPS][s];
        double u = 0;
        for (int step = 0; step < STEPS; step++) {
            for (int i = 0; i < s; i++) {
                double value = step * s + i == stage ? leftover : 0;
                k[step][i] = tableau.diagonal(i) != 0
                        ? (value - u - Tableau.dot(tableau.a()[i], k[step])) / tableau.diagonal(i)
                        : i == 0 && step > 0 ? k[step - 1][s - 1] : 0;
            }
            u += Tableau.dot(tableau.b(), k[step]);
        }
        return new double[][] {k[STEPS - 2], k[STEPS - 1]};
    }

    /** The stage derivatives over [-1, 0] and [0, 1], weighted by the pace. */
    private static double[][] lastTwoSteps(ProtheroRobinson problem) {
        double size = Math.pow(PACE, problem.degree() - 1.0);
        double[][] k = new double[STEPS][];
        double u = problem.exact(1.0 - STEPS);
        for (int step = 0; step < STEPS; step++) {
            double[] slopes = problem.slopes(step + 1.0 - STEPS, u);
            u += Tableau.dot(problem.tableau().b(), slopes);
            k[step] = Arrays.stream(slopes).map(slope -> size * slope).toArray();
        }
        return new double[][] {k[STEPS - 2], k[STEPS - 1]};
    }
}
