package org.molten.discretizations.language;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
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

    /** At each argument, the number of kinks before it that steps must land on. */
    private final StepFunction pieces;

    private final StepFunction origins;
    private final List<StepFunction> coefficients = new ArrayList<>();

    /** The arguments rise, and one that stands twice is a jump. A spline is natural and cubic between the jumps. */
    public Table(String name, double[] arguments, double[] values, boolean spline) {
        this.name = name;
        int[] starts = IntStream.range(0, arguments.length - 1)
                .filter(k -> arguments[k] < arguments[k + 1])
                .toArray();
        int count = starts.length;
        knots = IntStream.rangeClosed(0, count)
                .mapToDouble(k -> arguments[k < count ? starts[k] : arguments.length - 1])
                .toArray();
        boolean cubic = spline && count > 1;
        double[][] rows = new double[cubic ? 4 : 2][count];
        for (int from = 0, to = 1; to <= count; to++) {
            if (to == count || !cubic || starts[to] > starts[to - 1] + 1) {
                double[][] run = polynomials(
                        Arrays.copyOfRange(knots, from, to + 1),
                        Arrays.copyOfRange(values, starts[from], starts[to - 1] + 2));
                for (int k = from; k < to; k++) {
                    for (int power = 0; power < run[k - from].length; power++) {
                        rows[power][k] = run[k - from][power];
                    }
                }
                from = to;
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
        for (int k = 1; k < count; k++) {
            double bend =
                    Math.abs(rows[1][k] - rows[1][k - 1]) * Math.max(knots[k + 1] - knots[k], knots[k] - knots[k - 1]);
            boolean kink = !cubic && (count < MANY_ROWS || bend > SLIGHT * (range.getMax() - range.getMin()));
            kinks[k] = kinks[k - 1] + (kink || starts[k] > starts[k - 1] + 1 ? 1 : 0);
        }
        pieces = new StepFunction(widened, kinks);
        Arrays.stream(rows).forEach(row -> coefficients.add(new StepFunction(widened, row)));
    }

    /** {@code rows[k][piece]} is the coefficient of the k-th power of the distance from a piece's origin. */
    public Table(double[] knots, double[] pieceOrigins, double[][] rows) {
        name = "";
        this.knots = knots;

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
                .filter(node -> node.data().equals(origins) || node.data().equals(coefficients.get(0)))
                .map(node -> node.operand(0))
                .distinct()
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

    /** The coefficients on each interval of the spline through some points, which for two is a line. */
    private static double[][] polynomials(double[] knots, double[] values) {
        return knots.length == 2
                ? new double[][] {{values[0], (values[1] - values[0]) / (knots[1] - knots[0])}}
                : Arrays.stream(new SplineInterpolator()
                                .interpolate(knots, values)
                                .getPolynomials())
                        .map(PolynomialFunction::getCoefficients)
                        .toArray(double[][]::new);
    }
}
