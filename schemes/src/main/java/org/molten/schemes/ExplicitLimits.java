package org.molten.schemes;

import java.util.Arrays;
import java.util.function.DoublePredicate;

/**
 * How long an explicit scheme's step h may be. A mode u' = λu is stable if h·|λ| is below {@code real} for a negative λ, and below
 * {@code imaginary} for an imaginary one. Whatever bound an Euler step keeps, a step {@code monotone} times as long keeps too: this is the
 * coefficient of strong stability.
 */
public record ExplicitLimits(double real, double imaginary, double monotone) {
    private static final double RESOLUTION = 1e-3;
    private static final double ROUNDING = 1e-12;

    public static ExplicitLimits of(Tableau tableau) {
        Stability stability = Stability.of(tableau);
        return new ExplicitLimits(
                reach(r -> stability.magnitude(-r, 0) <= 1 + ROUNDING),
                reach(r -> stability.magnitude(0, r) <= 1 + ROUNDING),
                reach(r -> isConvex(tableau, r)));
    }

    /** The end of the interval from 0 in which a test holds. */
    private static double reach(DoublePredicate holds) {
        int count = 0;
        for (int stride = 64; stride > 0; stride /= 4) {
            while (holds.test((count + stride) * RESOLUTION)) {
                count += stride;
            }
        }
        return count * RESOLUTION;
    }

    /** Whether each stage, and the result, is a convex sum of u and Euler steps of h/r from earlier stages (Kraaijevanger, BIT 31, 1991). */
    private static boolean isConvex(Tableau tableau, double r) {
        int s = tableau.stages();
        double[][] weights = new double[s + 1][s];
        for (int i = 1; i <= s; i++) {
            double[] row = i < s ? tableau.a()[i] : tableau.b();
            for (int j = 0; j < i; j++) {
                weights[i][j] = r * row[j];
                for (int k = j + 1; k < i; k++) {
                    weights[i][j] -= r * row[k] * weights[k][j];
                }
            }
            if (Arrays.stream(weights[i]).anyMatch(weight -> weight < -ROUNDING)
                    || Arrays.stream(weights[i]).sum() > 1 + ROUNDING) {
                return false;
            }
        }
        return true;
    }
}
