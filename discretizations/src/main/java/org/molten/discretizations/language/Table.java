package org.molten.discretizations.language;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import org.hipparchus.analysis.interpolation.SplineInterpolator;
import org.hipparchus.analysis.polynomials.PolynomialFunction;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Interval;
import org.molten.kernels.expr.StepFunction;

/** A function given by samples: a polynomial on each interval, and NaN outside them. */
public final class Table {
    private static final double END_SLACK = 1e-12;

    /** In a table of many rows, one that is off the line through its neighbours by less than this share of the range is no kink. */
    public static final double SLIGHT = 1e-4;

    private static final int MANY_ROWS = 1000;

    private final String name;
    private final double[] knots;
    private final boolean spline;

    /** At each argument, the number of kinks before it that steps must land on. */
    private final StepFunction pieces;

    private final StepFunction origins;
    private final List<StepFunction> coefficients = new ArrayList<>();

    /** The knots increase, and there are at least two. A spline is natural and cubic. */
    public Table(String name, double[] knots, double[] values, boolean spline) {
        this.name = name;
        this.knots = knots;
        this.spline = spline && knots.length > 2;
        int count = knots.length - 1;
        double[][] rows = new double[this.spline ? 4 : 2][count];
        PolynomialFunction[] cubics = this.spline
                ? new SplineInterpolator().interpolate(knots, values).getPolynomials()
                : null;
        for (int k = 0; k < count; k++) {
            double[] piece = cubics != null
                    ? cubics[k].getCoefficients()
                    : new double[] {values[k], (values[k + 1] - values[k]) / (knots[k + 1] - knots[k])};
            for (int power = 0; power < piece.length; power++) {
                rows[power][k] = piece[power];
            }
        }
        // A time that rounding has put just past an end is still inside.
        double[] widened = knots.clone();
        double slack = END_SLACK * Math.max(Math.abs(knots[0]), Math.abs(knots[count]));
        widened[0] -= slack;
        widened[count] += slack;
        origins = new StepFunction(widened, Arrays.copyOf(knots, count));
        DoubleSummaryStatistics range = Arrays.stream(values).summaryStatistics();
        double[] kinks = new double[count];
        for (int k = 1; k < count && !this.spline; k++) {
            double bend =
                    Math.abs(rows[1][k] - rows[1][k - 1]) * Math.max(knots[k + 1] - knots[k], knots[k] - knots[k - 1]);
            kinks[k] = kinks[k - 1] + (count < MANY_ROWS || bend > SLIGHT * (range.getMax() - range.getMin()) ? 1 : 0);
        }
        pieces = new StepFunction(widened, kinks);
        Arrays.stream(rows).forEach(row -> coefficients.add(new StepFunction(widened, row)));
    }

    /** {@code rows[k][piece]} is the coefficient of the k-th power of the distance from a piece's origin. */
    public Table(double[] knots, double[] pieceOrigins, double[][] rows) {
        name = "";
        this.knots = knots;
        spline = true;
        origins = new StepFunction(knots, pieceOrigins);
        pieces = new StepFunction(knots, new double[pieceOrigins.length]);
        Arrays.stream(rows).forEach(row -> coefficients.add(new StepFunction(knots, row)));
    }

    public Expr at(Expr argument) {
        Expr offset = argument.minus(Expr.lookup(origins, argument));
        Expr sum = Expr.ZERO;
        for (int power = coefficients.size() - 1; power >= 0; power--) {
            sum = sum.times(offset).plus(Expr.lookup(coefficients.get(power), argument));
        }
        return sum;
    }

    /** The arguments with which the expressions call this table. */
    public List<Expr> arguments(Collection<Expr> roots) {
        return Graphs.nodes(roots).stream()
                .filter(node -> node.data().equals(origins))
                .map(node -> node.operand(0))
                .toList();
    }

    public boolean covers(double argument) {
        return !Double.isNaN(origins.at(argument));
    }

    /** A label that changes wherever the function has a kink or ends. */
    public double smoothPiece(double argument) {
        return pieces.at(argument);
    }

    public String name() {
        return name;
    }

    public String complaint(double argument) {
        return "the table '" + name + "' was read at " + argument + ", but covers only " + knots[0] + " to "
                + knots[knots.length - 1];
    }

    /** The value in the last row before the argument. */
    public Expr atRows(Expr argument) {
        return Expr.lookup(coefficients.get(0), argument);
    }

    public int rowsIn(Interval span) {
        return origins.knotsIn(span);
    }
}
