package org.molten.schemes.design;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import org.molten.schemes.Analysis;
import org.molten.schemes.Stability;
import org.molten.schemes.Tableau;

/**
 * An L-stable function for a start to aim at: random poles, and the numerator that gives the highest order. As
 * equalities, these are met far more often than the inequality |R| ≤ 1 is from a random tableau.
 */
record StabilityTarget(double[] diagonals) {
    private static final int DRAWS = 2000;

    /** With no poles if no draw is stable. */
    static StabilityTarget draw(int poles, boolean equal, SplittableRandom random) {
        for (int draw = 0; draw < DRAWS; draw++) {
            double typical = random.nextDouble(0.8, 2.4) / poles;
            double[] diagonals = new double[poles];
            Arrays.setAll(diagonals, k -> equal ? typical : typical * random.nextDouble(0.6, 1.4));
            double[] q = Analysis.monic(diagonals);
            double[] denominator = IntStream.rangeClosed(0, poles)
                    .mapToDouble(k -> q[poles - k])
                    .toArray();
            double[] numerator = new double[poles];
            Arrays.setAll(
                    numerator,
                    k -> IntStream.rangeClosed(0, k)
                            .mapToDouble(m -> denominator[m] / factorial(k - m))
                            .sum());
            if (new Stability(numerator, denominator).isAStable()) {
                return new StabilityTarget(diagonals);
            }
        }
        return new StabilityTarget(new double[0]);
    }

    private static double factorial(int n) {
        return n == 0 ? 1 : n * factorial(n - 1);
    }

    /** The last stages give the poles, since the first ones' cancel; and b·A^(k-1)·e = 1/k! gives the numerator. */
    void residuals(Goal goal, Tableau tableau, DoubleConsumer out) {
        int first = goal.stages() - diagonals.length;
        for (int i = goal.singleDiagonal() ? goal.firstImplicit() : first;
                i < tableau.stages() && diagonals.length > 0;
                i++) {
            out.accept(tableau.diagonal(i) - diagonals[Math.max(0, i - first)]);
        }
        double[] v = tableau.abscissae();
        for (int k = 2; k < diagonals.length && tableau.stages() == goal.stages(); k++) {
            out.accept(k <= goal.order() ? 0 : Math.pow(2, k) * (Tableau.dot(tableau.b(), v) - 1 / factorial(k)));
            v = tableau.times(v);
        }
    }
}
