package org.molten.kernels.expr;

import java.util.Arrays;

/** A piecewise constant function: values[k] from knots[k] to knots[k + 1], and NaN outside the knots. */
public record StepFunction(double[] knots, double[] values) {
    public double at(double x) {
        if (!(x >= knots[0] && x <= knots[values.length])) {
            return Double.NaN;
        }
        int found = Arrays.binarySearch(knots, x + 0.0);
        return values[Math.min(found >= 0 ? found : -found - 2, values.length - 1)];
    }
}
