package org.molten.solver.time;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.QRDecomposition;
import org.molten.schemes.Tableau;

/**
 * Weights that guess each stage's derivative from the s most recent ones. Stage derivatives carry errors of low order,
 * so plain extrapolation in time does poorly. These weights are fitted instead to what the scheme itself produces on
 * u' = z·(u - φ) + φ', for polynomials φ and for z from zero to very stiff.
 */
final class Predictor {
    private static final double[] STIFFNESSES = {0, -0.3, -1, -3, -10, -40, -1e4};
    private static final int DEGREE = 6;
    private static final int STEPS = 4;

    /** The assumed change of the solution over one step, which weights the degrees against each other. */
    private static final double PACE = 0.25;

    private static final double RIDGE = 1e-6;

    private Predictor() {}

    /** The weights for which each stage starts from the value of the stage before: poor, but never wild. */
    static double[][] cautious(Tableau tableau) {
        double[][] weights = new double[tableau.stages()][tableau.stages()];
        for (int i = 1; i < weights.length; i++) {
            for (int j = 0; j < i && tableau.diagonal(i) != 0; j++) {
                weights[i][j] = (tableau.entry(i - 1, j) - tableau.entry(i, j)) / tableau.diagonal(i);
            }
        }
        return weights;
    }

    /** Column j ≥ i of row i is for the step before. Without {@code history}, only its last stage is used. */
    static double[][] fitted(Tableau tableau, boolean history) {
        int s = tableau.stages();
        List<double[][]> runs = new ArrayList<>();
        for (double z : STIFFNESSES) {
            for (int degree = 1; degree <= DEGREE; degree++) {
                runs.add(lastTwoSteps(tableau, z, degree));
            }
        }
        double[][] weights = new double[s][];
        for (int i = 0; i < s; i++) {
            double[][] rows = new double[runs.size() + s][s];
            double[] wanted = new double[rows.length];
            for (int j = 0; j < s; j++) {
                rows[runs.size() + j][j] = RIDGE;
                for (int r = 0; r < runs.size() && (history || j < i || j == s - 1); r++) {
                    rows[r][j] = runs.get(r)[j < i ? 1 : 0][j];
                    wanted[r] = runs.get(r)[1][i];
                }
            }
            double[] fit = new QRDecomposition(MatrixUtils.createRealMatrix(rows)).getSolver().solve(new ArrayRealVector(wanted)).toArray();
            weights[i] = Arrays.stream(fit).allMatch(Double::isFinite) ? fit : cautious(tableau)[i];
        }
        return weights;
    }

    /** The stage derivatives over [-1, 0] and [0, 1], for φ' = (PACE·t)^(degree - 1) / (degree - 1)!. */
    private static double[][] lastTwoSteps(Tableau tableau, double z, int degree) {
        double size = Math.pow(PACE, degree - 1.0) / IntStream.range(1, degree).reduce(1, (a, b) -> a * b);
        double[] c = tableau.abscissae();
        double[][] k = new double[STEPS][c.length];
        double u = size * Math.pow(1.0 - STEPS, degree) / degree;
        for (int step = 0; step < STEPS; step++) {
            for (int i = 0; i < c.length; i++) {
                double t = step + 1 - STEPS + c[i];
                double gap = u + Tableau.dot(tableau.a()[i], k[step]) - size * Math.pow(t, degree) / degree;
                k[step][i] = (z * gap + size * Math.pow(t, degree - 1.0)) / (1 - z * tableau.diagonal(i));
            }
            u += Tableau.dot(tableau.b(), k[step]);
        }
        return new double[][] {k[STEPS - 2], k[STEPS - 1]};
    }
}
