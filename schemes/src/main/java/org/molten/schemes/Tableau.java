package org.molten.schemes;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A DIRK scheme. Row i of {@code a} has its i + 1 entries up to the diagonal; {@code embedded} may be absent. */
public record Tableau(String name, String source, double[][] a, double[] b, double @Nullable [] embedded) {
    private static final double ROUNDING = 1e-13;

    public int stages() {
        return b.length;
    }

    public double entry(int row, int column) {
        return column <= row ? a[row][column] : 0;
    }

    public double diagonal(int stage) {
        return a[stage][stage];
    }

    /** The stage times as shares of the step; one that misses the step's end only by rounding is exactly 1. */
    public double[] abscissae() {
        return Arrays.stream(a).mapToDouble(row -> Arrays.stream(row).sum()).map(c -> Math.abs(c - 1) < ROUNDING ? 1 : c).toArray();
    }

    public boolean isStifflyAccurate() {
        return IntStream.range(0, stages()).allMatch(j -> Math.abs(b[j] - a[stages() - 1][j]) < ROUNDING);
    }

    /** How many matrices a step needs. */
    public int distinctDiagonals() {
        return (int) IntStream.range(0, stages()).mapToDouble(this::diagonal).filter(d -> d != 0).distinct().count();
    }

    /** The product A·v. */
    public double[] times(double[] v) {
        double[] product = new double[stages()];
        Arrays.setAll(product, i -> dot(a[i], v));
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
