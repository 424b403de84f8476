package org.molten.discretizations.grid;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** Weights of polynomial interpolation, differentiation and quadrature. */
public final class Weights {
    private Weights() {}

    /** The derivative at 0 of each Lagrange polynomial on the points, from its Taylor coefficients. */
    public static double[] lagrange(double[] points, int derivative) {
        double[] weights = new double[points.length];
        double[] taylor = new double[derivative + 1];
        for (int k = 0; k < points.length; k++) {
            Arrays.fill(taylor, 0);
            taylor[0] = 1;
            for (int m = 0; m < points.length; m++) {
                // Leibniz's rule for the product with (x - x_m) / (x_k - x_m).
                for (int d = derivative; d >= 0 && m != k; d--) {
                    taylor[d] = ((d > 0 ? d * taylor[d - 1] : 0) - points[m] * taylor[d]) / (points[k] - points[m]);
                }
            }
            weights[k] = taylor[derivative];
        }
        return weights;
    }

    /** A row of a Chebyshev differentiation matrix, by Welfert's recursion (SIAM J. Numer. Anal. 34, 1997). */
    static double[] chebyshevRow(Axis axis, int row, int derivative) {
        int n = axis.size();
        double[] weights = new double[n];
        weights[row] = 1;
        double angle = Math.PI / (2 * (n - 1));
        for (int d = 1; d <= derivative; d++) {
            double diagonal = weights[row];
            weights[row] = 0;
            for (int k = 0; k < n; k++) {
                if (k != row) {
                    // The product of sines gives x_row - x_k with no cancellation.
                    double gap = axis.length() * Math.sin((row + k) * angle) * Math.sin((row - k) * angle);
                    weights[k] = d * (barycentric(k, n) / barycentric(row, n) * diagonal - weights[k]) / gap;
                    weights[row] -= weights[k];
                }
            }
        }
        return weights;
    }

    static double[] chebyshevInterpolation(Axis axis, double x) {
        int n = axis.size();
        int hit = Arrays.binarySearch(axis.nodes(), x + 0.0);
        double[] weights = new double[n];
        Arrays.setAll(weights, k -> hit >= 0 ? (k == hit ? 1 : 0) : barycentric(k, n) / (x - axis.nodes()[k]));
        double total = Arrays.stream(weights).sum();
        return Arrays.stream(weights).map(weight -> weight / total).toArray();
    }

    private static double barycentric(int k, int n) {
        return (k % 2 == 0 ? 1 : -1) * (k == 0 || k == n - 1 ? 0.5 : 1);
    }

    /** The weights that give {@code moments(k)} for the k-th power of the points, from k = 0 on. */
    static double[] withMoments(double[] points, IntToDoubleFunction moments) {
        double[] weights = new double[points.length];
        double factorial = 1;
        for (int k = 0; k < points.length; k++, factorial *= k) {
            double[] derivative = lagrange(points, k);
            for (int m = 0; m < points.length; m++) {
                weights[m] += derivative[m] * moments.applyAsDouble(k) / factorial;
            }
        }
        return weights;
    }

    /** The weights of the mean on Chebyshev points. */
    static double[] clenshawCurtis(Axis axis) {
        int n = axis.size() - 1;
        double[] weights = new double[n + 1];
        Arrays.setAll(weights, i -> {
            double sum = 1;
            for (int k = 1; 2 * k <= n; k++) {
                sum -= (2 * k == n ? 1 : 2) * Math.cos(2 * Math.PI * k * i / n) / (4.0 * k * k - 1);
            }
            return Math.abs(barycentric(i, n + 1)) * sum / n;
        });
        return weights;
    }
}
