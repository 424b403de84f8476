package org.molten.schemes.design;

import java.util.Arrays;
import java.util.function.DoubleConsumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.molten.schemes.Orders;
import org.molten.schemes.ProtheroRobinson;
import org.molten.schemes.Tableau;

/**
 * The design problem as residuals for least squares. Weak stage order q is imposed through a polynomial P of the given
 * degree, whose roots are the first diagonal entries: P(A)·τ_k = 0, and b·A^j·τ_k = 0 for j below the degree.
 * An inequality's residual is zero where it holds with a margin.
 */
record Conditions(Goal goal, int degree) {
    private static final double LARGEST_ENTRY = 20;
    private static final double LEAST_DIAGONAL = 0.01;
    private static final double ORDER_SCALE = 1.7;
    private static final double[] DRIFTS = {0.4, -0.4};
    private static final double[] FREQUENCIES =
            IntStream.range(0, 56).mapToDouble(k -> 0.6 * Math.pow(1.14, k)).toArray();

    /** The limits on the diagonal, the abscissae and the entries, drawn in by a margin. */
    void bounds(Tableau tableau, double margin, DoubleConsumer out) {
        double[] c = tableau.abscissae();
        for (int i = goal.firstImplicit(); i < c.length; i++) {
            out.accept(Math.min(0, tableau.diagonal(i) - LEAST_DIAGONAL - margin));
            out.accept(
                    i == goal.stages() - 1
                            ? 0
                            : Math.min(0, c[i] - margin) + Math.max(0, c[i] - goal.largestAbscissa() + margin));
            double largest = 0;
            for (double entry : tableau.a()[i]) {
                largest = Math.max(largest, Math.abs(entry));
            }
            out.accept(Math.max(0, largest - LARGEST_ENTRY * (1 - margin)));
        }
    }

    /** What the rows so far must satisfy, whatever rows follow. */
    void rows(Tableau tableau, DoubleConsumer out) {
        double[] c = tableau.abscissae();
        int known = degree + goal.firstImplicit();
        double[][] taus = balancedResiduals(tableau);
        for (int k = 2; k <= goal.weakStageOrder() && c.length > known; k++) {
            double[] v = taus[k];
            for (int root = goal.firstImplicit(); root < known; root++) {
                double[] product = tableau.times(v);
                // Dividing by a typical diagonal entry keeps small ones from seeming to satisfy the condition.
                double size = Math.abs(tableau.diagonal(root)) + 0.1;
                for (int i = 0; i < v.length; i++) {
                    v[i] = (product[i] - tableau.diagonal(root) * v[i]) / size;
                }
            }
            for (int i = known; i < v.length; i++) {
                out.accept(v[i]);
            }
        }
    }

    /** The conditions on the whole tableau, stability and bounds aside. */
    void equalities(Tableau tableau, DoubleConsumer out) {
        rows(tableau, out);
        for (int order = 1; order <= goal.order(); order++) {
            for (double residual : Orders.residuals(tableau, order, order)) {
                out.accept(Math.pow(ORDER_SCALE, order - 1.0) * residual);
            }
        }
        double[][] taus = balancedResiduals(tableau);
        for (int k = 2; k <= goal.weakStageOrder(); k++) {
            double[] v = taus[k];
            for (int j = 0; j < degree; j++) {
                out.accept(Tableau.dot(tableau.b(), v));
                double size = Math.abs(tableau.diagonal(goal.firstImplicit() + j)) + 0.1;
                v = Arrays.stream(tableau.times(v)).map(entry -> entry / size).toArray();
            }
        }
        if (goal.explicitFirstStage()) {
            // Stiff accuracy gives R(∞) = 0 only if A is invertible.
            out.accept(0.1 * tableau.stiffLimit()[tableau.stages() - 1]);
        }
    }

    /** |R| < 1 at points of the imaginary axis. A candidate is then judged by its E-polynomial. */
    void stability(Tableau tableau, DoubleConsumer out) {
        int s = tableau.stages();
        int power = goal.order() / 2 * 2 + 2;
        double[] re = new double[s];
        double[] im = new double[s];
        for (double y : FREQUENCIES) {
            for (int i = 0; i < s; i++) {
                double[] row = tableau.a()[i];
                double sumRe = 0;
                double sumIm = 0;
                for (int j = 0; j < i; j++) {
                    sumRe += row[j] * re[j];
                    sumIm += row[j] * im[j];
                }
                double d = y * row[i];
                re[i] = (1 - y * sumIm - d * y * sumRe) / (1 + d * d);
                im[i] = (y * sumRe + d * (1 - y * sumIm)) / (1 + d * d);
            }
            // Near 0, |R|² - 1 vanishes as y^power, and so must the margin.
            double rise = Math.pow(y / 3, power);
            double margin = 2e-3 * rise / (1 + 0.05 * rise);
            out.accept(0.1 * Math.max(0, Math.log(re[s - 1] * re[s - 1] + im[s - 1] * im[s - 1] + 1e-300) + margin));
        }
    }

    /** The residuals whose squares sum to the objective. */
    double[] errors(Tableau tableau) {
        double[] trees = Orders.residuals(tableau, goal.order() + 1, goal.order() + 1);
        if (goal.objective() == Goal.Objective.CLASSICAL) {
            return trees;
        }
        DoubleStream.Builder all = DoubleStream.builder();
        Arrays.stream(trees).forEach(residual -> all.add(0.05 * residual));
        for (double z : ProtheroRobinson.STIFFNESSES) {
            for (int power = Math.min(goal.order(), goal.weakStageOrder()) + 1; power <= goal.order() + 2; power++) {
                all.add(Math.pow(0.4, power - goal.order() - 1.0)
                        * new ProtheroRobinson(tableau, z, power).localError());
            }
            // Weak stage order does not cover a stiffness that varies, and a search that ignores it finds fragile
            // schemes.
            for (int power = 2; power <= goal.order() && z != 0; power++) {
                for (double drift : DRIFTS) {
                    all.add(0.5
                            * Math.pow(0.5, power - 4.0)
                            * new ProtheroRobinson(tableau, z, power, drift).localError());
                }
            }
        }
        // Large entries magnify what each stage's solver leaves.
        for (double[] row : tableau.a()) {
            Arrays.stream(row).forEach(entry -> all.add(2e-6 * entry));
        }
        return all.build().toArray();
    }

    /** The stage residuals for powers of c - 1/2, scaled to one size. Those for powers of c are small and nearly parallel. */
    private double[][] balancedResiduals(Tableau tableau) {
        double[] c = tableau.abscissae();
        double[][] taus = new double[goal.weakStageOrder() + 1][];
        double[] power = new double[c.length];
        Arrays.fill(power, 1);
        double scale = 2.5;
        double atZero = 1;
        for (int k = 1; k < taus.length; k++) {
            taus[k] = tableau.times(power);
            atZero *= -0.5 * scale;
            for (int i = 0; i < c.length; i++) {
                power[i] *= scale * (c[i] - 0.5);
                taus[k][i] -= (power[i] - atZero) / (k * scale);
            }
        }
        return taus;
    }
}
