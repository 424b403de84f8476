package org.molten.discretizations.passes;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.hipparchus.analysis.polynomials.PolynomialFunction;
import org.hipparchus.analysis.polynomials.PolynomialFunctionLagrangeForm;
import org.molten.discretizations.language.Table;
import org.molten.kernels.expr.Evaluator;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Interval;

/** The integral of a function of one value, as polynomials on pieces that are halved until each is smooth. */
final class IntegralTable {
    private record Piece(double origin, double far, double[] coefficients) {}

    /** Where the function is fitted, as shares of a piece: Chebyshev's points. */
    private static final double[] FITTED = IntStream.range(0, 5)
            .mapToDouble(k -> (1 - Math.cos(Math.PI * (k + 0.5) / 5)) / 2)
            .toArray();

    private static final double[] CHECKED = {0, 0.35, 0.65, 1};
    /** Well below any tolerance in time that a front allows. */
    private static final double ACCURACY = 1e-8;
    /** Beside the function's largest value in the data's range, less than this is taken for rounding. */
    private static final double NOISE = 1e-13;
    /** A piece may hide a spike if bounds on it exceed the samples by this share. */
    private static final double MOST_HIDDEN = 0.2;
    /** A jump is located to this share of the scale. */
    private static final double NARROWEST = 1e-13;
    /** It reaches 2²⁰ scales each way, or as far as this many pieces do. */
    private static final int DOUBLINGS = 20;

    private static final int MOST_PIECES = 4000;

    private final Evaluator function;
    private final double scale;
    private final double largest;
    private final List<Piece> pieces = new ArrayList<>();
    private double sum;
    private int left;

    /** The integral is 0 at the end of the range where the function is smaller, since it needs the most digits there. */
    IntegralTable(Expr integrand, Interval range, double scale) {
        function = new Evaluator(integrand);
        this.scale = scale;
        largest = Arrays.stream(CHECKED)
                .map(share -> Math.abs(value(range.low() + share * range.width())))
                .filter(Double::isFinite)
                .max()
                .orElse(0);
        double origin =
                Math.abs(value(range.high())) < Math.abs(value(range.low())) || !Double.isFinite(value(range.low()))
                        ? range.high()
                        : range.low();
        for (int direction : new int[] {-1, 1}) {
            sum = 0;
            left = MOST_PIECES;
            for (int k = 0; k <= DOUBLINGS; k++) {
                cover(
                        origin + direction * scale * (Math.scalb(1.0, k) - 1),
                        origin + direction * scale * (Math.scalb(2.0, k) - 1));
            }
        }
        pieces.sort(Comparator.comparingDouble(piece -> Math.min(piece.origin, piece.far)));
    }

    private double value(double x) {
        return function.at(unused -> x);
    }

    private void cover(double near, double far) {
        if (left == 0) {
            return;
        }
        double length = far - near;
        double[] samples =
                Arrays.stream(FITTED).map(share -> value(near + share * length)).toArray();
        PolynomialFunction fit =
                new PolynomialFunction(new PolynomialFunctionLagrangeForm(FITTED, samples).getCoefficients());
        double size = Arrays.stream(samples).map(Math::abs).max().orElseThrow();
        boolean undefined =
                Arrays.stream(samples).noneMatch(Double::isFinite) && !Double.isFinite(value(near + 1e-6 * length));
        boolean smooth = Arrays.stream(CHECKED)
                        .allMatch(share -> Math.abs(fit.value(share) - value(near + share * length))
                                <= ACCURACY * size + NOISE * largest)
                && function.over(unused -> Interval.between(near, far)).magnitude()
                        <= (1 + MOST_HIDDEN) * size + ACCURACY * largest;
        boolean narrowest = Math.abs(length) < NARROWEST * Math.max(scale, Math.abs(near));
        if (!smooth && !undefined && !narrowest) {
            cover(near, near + length / 2);
            cover(near + length / 2, far);
            return;
        }
        double[] slope = smooth && Arrays.stream(samples).anyMatch(sample -> sample != samples[0])
                ? fit.getCoefficients()
                : new double[] {samples[2]};
        double[] coefficients = new double[FITTED.length + 1];
        Arrays.setAll(
                coefficients, k -> k == 0 ? sum : k <= slope.length ? slope[k - 1] / k / Math.pow(length, k - 1.0) : 0);
        pieces.add(new Piece(near, far, coefficients));
        sum = new PolynomialFunction(coefficients).value(length);
        left--;
    }

    Expr at(Expr argument) {
        double[] knots = pieces.stream()
                .flatMapToDouble(piece -> DoubleStream.of(piece.origin, piece.far))
                .sorted()
                .distinct()
                .toArray();
        double[][] rows = new double[FITTED.length + 1][];
        Arrays.setAll(
                rows,
                k -> pieces.stream().mapToDouble(piece -> piece.coefficients[k]).toArray());
        return new Table(
                        knots,
                        pieces.stream().mapToDouble(Piece::origin).toArray(),
                        Arrays.copyOf(
                                rows,
                                Arrays.stream(rows[2]).allMatch(entry -> entry == 0)
                                                && Arrays.stream(rows[rows.length - 1])
                                                        .allMatch(entry -> entry == 0)
                                        ? 2
                                        : rows.length))
                .at(argument);
    }
}
