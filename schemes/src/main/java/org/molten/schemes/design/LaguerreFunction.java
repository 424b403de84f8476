package org.molten.schemes.design;

import java.util.Arrays;
import java.util.function.DoubleConsumer;
import org.hipparchus.complex.Complex;

/**
 * A stability function with one pole of high multiplicity: R = (1 - ξ)·Σ r_n·ξ^n, where ξ = γz / (γz - 1). With the
 * Laguerre polynomials L_n(1/γ) for r_n, the whole series is exp(z). So R has the order up to which its r_n are those.
 */
record LaguerreFunction(double gamma, double[] coefficients) {
    private static final int TAIL_TERMS = 200;
    private static final int FREQUENCIES = 200;
    private static final int FITTED = 5;
    private static final double MARGIN = 0.02;

    /** R - exp at a point of the imaginary axis is Σ free_n·powers_n - tail. Both are divided by the size of the first power. */
    private record Point(Complex[] powers, Complex tail, double size, Complex exact) {
        Complex error(double[] free) {
            Complex sum = tail.negate();
            for (int n = 0; n < free.length; n++) {
                sum = sum.add(powers[n].multiply(free[n]));
            }
            return sum;
        }
    }

    /** Spends the coefficients past the order on |R| ≤ 1, and then on accuracy up to {@code reach} radians a step. */
    static LaguerreFunction fit(int poles, int order, double gamma, double reach) {
        double[] series = new double[poles + TAIL_TERMS];
        Arrays.setAll(
                series,
                n -> n == 0 ? 1 : ((2 * n - 1 - 1 / gamma) * series[n - 1] - (n - 1) * series[Math.max(0, n - 2)]) / n);
        Point[] stable = new Point[FREQUENCIES];
        Arrays.setAll(
                stable, k -> point(series, poles, order, gamma, Math.tan(1.56 * (k + 3) / (FREQUENCIES + 2)) / gamma));
        Point[] fitted = new Point[FITTED];
        Arrays.setAll(fitted, k -> point(series, poles, order, gamma, 1.2 * reach * (k + 2) / (FITTED + 1)));
        double[] free = new Residuals((x, out) -> residuals(x, fitted, stable, out))
                .levenbergMarquardt(new double[poles - order - 1], 200);
        double[] coefficients = new double[poles];
        Arrays.setAll(coefficients, n -> series[n] + (n > order ? free[n - order - 1] : 0));
        return new LaguerreFunction(gamma, coefficients);
    }

    private static void residuals(double[] free, Point[] fitted, Point[] stable, DoubleConsumer out) {
        for (Point point : fitted) {
            Complex error = point.error(free).multiply(point.size / fitted[FITTED - 1].size);
            out.accept(error.getReal());
            out.accept(error.getImaginary());
        }
        for (Point point : stable) {
            Complex error = point.error(free);
            double growth = 2 * error.divide(point.exact).getReal() + point.size * error.norm() * error.norm();
            out.accept(30 * Math.max(0, growth + MARGIN));
        }
    }

    private static Point point(double[] series, int poles, int order, double gamma, double y) {
        Complex w = new Complex(1, -gamma * y).reciprocal();
        Complex xi = Complex.ONE.subtract(w);
        Complex exact = new Complex(0, y).exp();
        double size = w.norm() * Math.pow(xi.norm(), order + 1.0);
        // Near the origin the tail is lost in the difference, and far from it the series is slow.
        boolean near = xi.norm() < 0.8;
        Complex tail = near ? Complex.ZERO : exact.divide(size);
        Complex[] powers = new Complex[series.length];
        for (int n = 0; n < series.length; n++) {
            powers[n] = n == 0 ? w.divide(size) : powers[n - 1].multiply(xi);
            tail = near == (n >= poles) ? tail.add(powers[n].multiply(near ? series[n] : -series[n])) : tail;
        }
        return new Point(Arrays.copyOfRange(powers, order + 1, poles), tail, size, exact);
    }

    int poles() {
        return coefficients.length;
    }

    /** The coefficient of ξ^n in R, for n from 1 to the number of poles. */
    double power(int n) {
        return (n < poles() ? coefficients[n] : 0) - coefficients[n - 1];
    }
}
