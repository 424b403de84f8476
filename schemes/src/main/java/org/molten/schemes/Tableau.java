package org.molten.schemes;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A diagonally implicit or explicit Runge-Kutta scheme. Row i of {@code a} has its i + 1 entries up to the diagonal; {@code embedded} may be absent. */
public record Tableau(String name, String source, double[][] a, double[] b, double @Nullable [] embedded) {
    private static final double ROUNDING = 1e-13;

    public int stages() {
        return b.length;
    }

    /** Whether it has a higher order on linear problems with steady coefficients, where only b·A^(k-1)·e = 1/k! counts, than on others. */
    public boolean isForLinearProblems() {
        int order = Orders.classical(this, b);
        double[] power = abscissae();
        double wanted = 0.5;
        for (int k = 2; k <= order; k++) {
            power = times(power);
            wanted /= k + 1;
        }
        return order > 0 && order < RootedTree.HIGHEST_ORDER && Math.abs(dot(b, power) - wanted) < Orders.TOLERANCE;
    }

    public double entry(int row, int column) {
        return column <= row ? a[row][column] : 0;
    }

    public double diagonal(int stage) {
        return a[stage][stage];
    }

    /** The stage times as shares of the step; one that misses the step's end only by rounding is exactly 1. */
    public double[] abscissae() {
        double[] c = new double[stages()];
        Arrays.fill(c, 1);
        double[] sums = times(c);
        Arrays.setAll(c, i -> Math.abs(sums[i] - 1) < ROUNDING ? 1 : sums[i]);
        return c;
    }

    public boolean isExplicit() {
        return distinctDiagonals() == 0;
    }

    public boolean isStifflyAccurate() {
        return IntStream.range(0, stages()).allMatch(j -> Math.abs(b[j] - a[stages() - 1][j]) < ROUNDING);
    }

    /** How many matrices a step needs. */
    public int distinctDiagonals() {
        return (int) IntStream.range(0, stages())
                .mapToDouble(this::diagonal)
                .filter(d -> d != 0)
                .distinct()
                .count();
    }

    /** With an explicit first stage, what the stage values of u' = z·u, u = 1 tend to as z → ∞: A's null vector. */
    public double[] stiffLimit() {
        double[] limit = new double[stages()];
        Arrays.setAll(limit, i -> i == 0 ? 1 : -dot(a[i], limit) / diagonal(i));
        return limit;
    }

    /** The product A·v. */
    public double[] times(double[] v) {
        double[] product = new double[stages()];
        for (int i = 0; i < product.length; i++) {
            product[i] = dot(a[i], v);
        }
        return product;
    }

    /** The dot product over the length of the first vector. */
    public static double dot(double[] first, double[] second) {
        double sum = 0;
        for (int k = 0; k < first.length; k++) {
            sum += first[k] * second[k];
        }
        return sum;
    }
}
