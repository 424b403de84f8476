package org.molten.kernels.expr;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;

/** A piecewise constant function: values[k] from knots[k] to knots[k + 1], and NaN outside the knots. */
public record StepFunction(double[] knots, double[] values) {
    public double at(double x) {
        return x >= knots[0] && x <= knots[values.length] ? values[piece(x)] : Double.NaN;
    }

    /** The number of knots in an interval, roughly: one at its ends may count or not. */
    public int knotsIn(Interval span) {
        return piece(span.high()) - piece(span.low());
    }

    /** Bounds on its values in an interval, leaving out what lies beyond the knots. */
    Interval over(Interval span) {
        DoubleSummaryStatistics seen =
                Arrays.stream(values, piece(span.low()), piece(span.high()) + 1).summaryStatistics();
        return new Interval(seen.getMin(), seen.getMax());
    }

    private int piece(double x) {
        int found = Arrays.binarySearch(knots, x + 0.0);
        return Math.max(0, Math.min(found >= 0 ? found : -found - 2, values.length - 1));
    }
}
