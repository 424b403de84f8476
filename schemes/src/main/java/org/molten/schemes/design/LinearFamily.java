package org.molten.schemes.design;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.molten.schemes.Tableau;

/**
 * All stiffly accurate ESDIRK schemes with a given stability function and weak stage order q, in which the stage residuals
 * V = [τ_2 … τ_q] span a space that A keeps: A·V = V·B. Given the abscissae and the rows before it, a row's conditions are
 * linear. So a member is named by any entries and abscissae, and each row is moved as little as meets its conditions.
 */
final class LinearFamily {
    /** A row's conditions: {@code columns[k]·row = values[k]}, without the diagonal entry. */
    private record RowConditions(int length, List<double[]> columns, List<Double> values) {
        void add(IntToDoubleFunction column, double value) {
            double[] entries = new double[length];
            Arrays.setAll(entries, column);
            // Gram-Schmidt, twice, since the conditions are nearly parallel.
            double rest = value;
            for (int k = 0; k < 2 * columns.size(); k++) {
                double[] earlier = columns.get(k % columns.size());
                double share = Tableau.dot(earlier, entries);
                addTo(entries, -share, earlier);
                rest -= share * values.get(k % columns.size());
            }
            double norm = Math.sqrt(Tableau.dot(entries, entries));
            Arrays.setAll(entries, j -> entries[j] / norm);
            columns.add(entries);
            values.add(rest / norm);
        }

        void impose(double[] row) {
            for (int k = 0; k < columns.size(); k++) {
                addTo(row, values.get(k) - Tableau.dot(columns.get(k), row), columns.get(k));
            }
        }
    }

    private final int stages;
    private final int weak;
    private final LaguerreFunction stability;
    private final double gamma;

    LinearFamily(int weak, LaguerreFunction stability) {
        this.weak = weak;
        this.stability = stability;
        stages = stability.poles() + weak;
        gamma = stability.gamma();
    }

    private static void addTo(double[] sum, double factor, double[] term) {
        for (int j = 0; j < term.length; j++) {
            sum[j] += factor * term[j];
        }
    }

    /** The Legendre polynomials on [0, 1] at c, less their values at 0; and their slopes. Powers of c are nearly parallel. */
    static double[][] legendre(double c, int degree) {
        double[] p = new double[degree + 1];
        double[] slope = new double[degree + 1];
        p[0] = 1;
        for (int k = 0; k < degree; k++) {
            p[k + 1] = ((2 * k + 1) * (2 * c - 1) * p[k] - (k == 0 ? 0 : k * p[k - 1])) / (k + 1);
            slope[k + 1] = (k == 0 ? 0 : slope[k - 1]) + 2 * (2 * k + 1) * p[k];
        }
        Arrays.setAll(p, k -> p[k] - (k % 2 == 0 ? 1 : -1));
        return new double[][] {p, slope};
    }

    /** The name of a member: its entries below the diagonal by rows, then the abscissae between the first and the last. */
    static double[] variables(Tableau tableau) {
        return IntStream.range(0, tableau.stages() + 1)
                .mapToObj(i -> i < tableau.stages()
                        ? Arrays.stream(tableau.a()[i], 0, i)
                        : Arrays.stream(tableau.abscissae(), 1, i - 1))
                .flatMapToDouble(part -> part)
                .toArray();
    }

    Tableau member(double[] x) {
        int below = stages * (stages - 1) / 2;
        double[][] a = new double[stages][];
        double[][] slopes = new double[stages][];
        double[][] residuals = new double[stages][weak - 1];
        // Each stage's value on u' = z·u, as a polynomial in ξ.
        double[][] values = new double[stages][stages + 1];
        double[][] mixing = new double[0][];
        a[0] = new double[1];
        slopes[0] = Arrays.copyOfRange(legendre(0, weak)[1], 2, weak + 1);
        values[0][0] = 1;
        for (int i = 1; i < stages; i++) {
            double c = i == stages - 1 ? 1 : x[below + i - 1];
            double[][] polynomials = legendre(c, weak);
            slopes[i] = Arrays.copyOfRange(polynomials[1], 2, weak + 1);
            double[] own = residuals[i];
            Arrays.setAll(own, k -> gamma * polynomials[1][k + 2] - polynomials[0][k + 2]);
            mixing = i == weak ? mixing(a, residuals) : mixing;
            RowConditions conditions = new RowConditions(i, new ArrayList<>(), new ArrayList<>());
            conditions.add(j -> 1, c - gamma);
            if (i == stages - 1) {
                addLastConditions(conditions, slopes, residuals, values);
            } else {
                for (int k = 0; k < mixing.length; k++) {
                    int column = k;
                    double[] mix = mixing[k];
                    conditions.add(j -> residuals[j][column] - Tableau.dot(mix, slopes[j]), Tableau.dot(mix, own));
                }
            }
            a[i] = Arrays.copyOfRange(x, i * (i - 1) / 2, i * (i + 1) / 2 + 1);
            a[i][i] = gamma;
            conditions.impose(a[i]);
            values[i][0] = 1;
            values[i][1] = -1;
            for (int j = 0; j < i; j++) {
                addTo(own, a[i][j], slopes[j]);
                for (int n = 0; n <= j; n++) {
                    values[i][n + 1] -= a[i][j] / gamma * values[j][n];
                }
            }
        }
        return new Tableau("", "", a, a[stages - 1], null);
    }

    /** The last stage has no residuals, is blind to the others', and has the stability function. */
    private void addLastConditions(
            RowConditions conditions, double[][] slopes, double[][] residuals, double[][] values) {
        for (int k = 0; k < weak - 1; k++) {
            int column = k;
            conditions.add(j -> slopes[j][column], -residuals[stages - 1][k]);
            conditions.add(j -> residuals[j][column], 0);
        }
        for (int n = weak + 1; n <= stability.poles(); n++) {
            int power = n;
            conditions.add(j -> -values[j][power - 1] / gamma, stability.power(n));
        }
    }

    /** The columns of B - γ·I, which the first q - 1 implicit stages decide. */
    private double[][] mixing(double[][] a, double[][] residuals) {
        double[][] moved = new double[weak - 1][weak - 1];
        for (int i = 1; i < weak; i++) {
            for (int j = 1; j < i; j++) {
                addTo(moved[i - 1], a[i][j], residuals[j]);
            }
        }
        return new LUDecomposition(MatrixUtils.createRealMatrix(Arrays.copyOfRange(residuals, 1, weak)), 0)
                .getSolver()
                .solve(MatrixUtils.createRealMatrix(moved))
                .transpose()
                .getData();
    }
}
