package org.molten.schemes;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.hipparchus.analysis.polynomials.PolynomialFunction;
import org.hipparchus.complex.Complex;

/** The stability function R = P/Q, with coefficients from the constant term up. */
public record Stability(double[] numerator, double[] denominator) {
    /** What rounding a tableau to double precision can add to |R|. */
    private static final double ROUNDING = 1e-8;

    /** Q = Π(1 - a_ii·z), and P is Q times the series 1 + Σ z^k·b·A^(k-1)·e. Its terms cancel, so the sums are exact. */
    public static Stability of(Tableau tableau) {
        int s = tableau.stages();
        BigDecimal[] q = new BigDecimal[s + 1];
        BigDecimal[] series = new BigDecimal[s + 1];
        BigDecimal[] power = new BigDecimal[s];
        Arrays.setAll(q, k -> k == 0 ? BigDecimal.ONE : BigDecimal.ZERO);
        Arrays.fill(power, BigDecimal.ONE);
        series[0] = BigDecimal.ONE;
        for (int i = 0; i < s; i++) {
            for (int k = s; k > 0; k--) {
                q[k] = q[k].subtract(q[k - 1].multiply(BigDecimal.valueOf(tableau.diagonal(i))));
            }
            series[i + 1] = dot(tableau.b(), power);
            for (int row = s - 1; row >= 0; row--) {
                power[row] = dot(tableau.a()[row], power);
            }
        }
        double[] p = new double[s + 1];
        Arrays.setAll(
                p,
                k -> IntStream.rangeClosed(0, k)
                        .mapToObj(m -> q[m].multiply(series[k - m]))
                        .reduce(BigDecimal.ZERO, BigDecimal::add)
                        .doubleValue());
        double[] denominator = new PolynomialFunction(
                        Arrays.stream(q).mapToDouble(BigDecimal::doubleValue).toArray())
                .getCoefficients();
        int degree = denominator.length - 1;
        double radius = degree == 0 ? 1e3 : Math.pow(Math.abs(denominator[degree]), -1.0 / degree);
        for (int k = s; k >= Math.max(1, degree) && Math.abs(p[k]) * Math.pow(radius, k) < ROUNDING; k--) {
            p[k] = 0;
        }
        return new Stability(new PolynomialFunction(p).getCoefficients(), denominator);
    }

    private static BigDecimal dot(double[] row, BigDecimal[] vector) {
        return IntStream.range(0, row.length)
                .mapToObj(j -> vector[j].multiply(BigDecimal.valueOf(row[j])))
                .reduce(BigDecimal.ZERO, BigDecimal::add);
    }

    public double magnitude(double re, double im) {
        Complex z = new Complex(re, im);
        return new PolynomialFunction(numerator).value(z).norm()
                / new PolynomialFunction(denominator).value(z).norm();
    }

    public double atInfinity() {
        int excess = numerator.length - denominator.length;
        return excess < 0
                ? 0
                : excess > 0
                        ? Double.POSITIVE_INFINITY
                        : numerator[numerator.length - 1] / denominator[denominator.length - 1];
    }

    /** No pole on the left, and E(y) = |Q(iy)|² - |P(iy)|² is nowhere negative: as a polynomial in y², it has no positive root. */
    public boolean isAStable() {
        boolean polesOnTheRight =
                IntStream.range(0, denominator.length).allMatch(k -> denominator[k] * (k % 2 == 0 ? 1 : -1) > 0);
        PolynomialFunction e = squaredMagnitude(denominator)
                .multiply(new PolynomialFunction(1 + ROUNDING))
                .subtract(squaredMagnitude(numerator));
        double[] c = e.getCoefficients();
        double bound = 1 + Arrays.stream(c).map(Math::abs).max().orElse(0) / Math.abs(c[c.length - 1]);
        return polesOnTheRight && signChanges(e, bound).isEmpty();
    }

    public boolean isLStable() {
        return isAStable() && atInfinity() == 0;
    }

    /** |f(iy)|² as a polynomial in y². */
    private static PolynomialFunction squaredMagnitude(double[] f) {
        double[] c = new double[f.length];
        for (int j = 0; j < f.length; j++) {
            for (int k = j % 2; k < f.length; k += 2) {
                c[(j + k) / 2] += (Math.abs(j - k) % 4 == 0 ? 1 : -1) * f[j] * f[k];
            }
        }
        return new PolynomialFunction(c);
    }

    /** All sign changes between 0 and the bound. A polynomial is monotone between those of its derivative, so none is missed. */
    private static List<Double> signChanges(PolynomialFunction f, double bound) {
        List<Double> changes = new ArrayList<>();
        List<Double> ends = f.degree() > 1 ? signChanges(f.polynomialDerivative(), bound) : new ArrayList<>();
        ends.add(bound);
        double start = 0;
        for (double end : ends) {
            boolean negative = f.value(start) < 0;
            if (negative != (f.value(end) < 0)) {
                double low = start;
                double high = end;
                for (double middle = (low + high) / 2; middle > low && middle < high; middle = (low + high) / 2) {
                    boolean same = (f.value(middle) < 0) == negative;
                    low = same ? middle : low;
                    high = same ? high : middle;
                }
                changes.add(high);
            }
            start = end;
        }
        return changes;
    }
}
