package org.molten.schemes.design;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.function.DoubleConsumer;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.hipparchus.complex.Complex;
import org.hipparchus.exception.MathRuntimeException;
import org.molten.schemes.Orders;
import org.molten.schemes.Tableau;

/** One start of the search for linear problems. It descends within a {@link LinearFamily}, to small errors and small entries. */
final class LinearAttempt {
    private static final List<Complex> STIFFNESSES = Stream.concat(
                    DoubleStream.of(0, -0.5, -1.5, -4, -10, -30).mapToObj(Complex::new),
                    DoubleStream.of(1, 2.5, 6, 15).mapToObj(y -> new Complex(0, y)))
            .toList();

    /** A step is meant to span one radian of the solution for this many poles. */
    private static final double POLES_PER_RADIAN = 8.5;

    private static final int DRAWS = 300;
    private static final int DESCENT_STEPS = 1500;
    private static final int ERROR_TERMS = 4;
    private static final double RIDGE = 0.1;
    private static final double MARGIN = 0.01;

    private final Goal goal;
    private final SplittableRandom random;
    private final BooleanSupplier expired;
    private final double reach;
    private final LinearFamily family;

    LinearAttempt(Goal goal, long seed, BooleanSupplier expired) {
        this.goal = goal;
        this.expired = expired;
        random = new SplittableRandom(seed);
        int weak = goal.weakStageOrder();
        int poles = goal.stages() - weak;
        reach = poles / POLES_PER_RADIAN;
        // Only narrow ranges of γ allow stability, and they move with the order; a start outside them fails.
        family = new LinearFamily(weak, LaguerreFunction.fit(poles, weak, random.nextDouble(1.4, 1.65) / poles, reach));
    }

    Attempt.Result run() {
        Residuals wishes = new Residuals((x, out) -> wishes(family.member(x), out));
        Residuals orders = new Residuals((x, out) -> Arrays.stream(Orders.residuals(family.member(x), 1, goal.order()))
                .forEach(out));
        try {
            double[] x = descend(
                    wishes,
                    Stream.generate(this::draw)
                            .limit(DRAWS)
                            .min(Comparator.comparingDouble(wishes::norm))
                            .orElseThrow());
            for (int step = 0; step < 12; step++) {
                x = orders.gaussNewton(x, 1e-5, 1).apply(x);
            }
            Tableau found = family.member(x);
            double norm = wishes.norm(x);
            return new Attempt.Result(
                    found, orders.norm(x), goal.isMetBy(found) ? norm * norm : Double.POSITIVE_INFINITY);
        } catch (MathRuntimeException brokeDown) {
            return Attempt.Result.failed(goal, Double.POSITIVE_INFINITY);
        }
    }

    private double[] draw() {
        int s = goal.stages();
        return DoubleStream.concat(
                        random.doubles(s * (s - 1) / 2, -0.5, 0.5), random.doubles(s - 2, 2 * MARGIN, 1 - 2 * MARGIN))
                .toArray();
    }

    /** After each step, the variables become the member's own, so that they do not drift away from what they name. */
    private double[] descend(Residuals wishes, double[] start) {
        double[] x = LinearFamily.variables(family.member(start));
        double damping = wishes.norm(x);
        for (int step = 0; step < DESCENT_STEPS && damping < 1e3 * wishes.norm(x) && !expired.getAsBoolean(); step++) {
            double[] next = wishes.gaussNewton(x, damping, 1).apply(x);
            boolean better = wishes.norm(next) < wishes.norm(x);
            x = better ? LinearFamily.variables(family.member(next)) : x;
            damping *= better ? 0.8 : 2;
        }
        return x;
    }

    private void wishes(Tableau tableau, DoubleConsumer out) {
        int s = tableau.stages();
        int weak = goal.weakStageOrder();
        double[] c = tableau.abscissae();
        double[][][] polynomials = new double[s][][];
        double[][] taus = new double[weak + ERROR_TERMS + 1][s];
        for (int i = 0; i < s; i++) {
            polynomials[i] = LinearFamily.legendre(c[i], weak + ERROR_TERMS);
            for (int k = 0; k < taus.length; k++) {
                taus[k][i] = -polynomials[i][0][k];
                for (int j = 0; j <= i; j++) {
                    taus[k][i] += tableau.a()[i][j] * polynomials[j][1][k];
                }
            }
            Arrays.stream(tableau.a()[i], 0, i).forEach(entry -> out.accept(RIDGE * entry));
            // Stages near the solution keep the scheme usable on other problems.
            out.accept(3 * RIDGE * taus[2][i]);
            out.accept(i % (s - 1) == 0 ? 0 : 300 * (Math.min(0, c[i] - MARGIN) + Math.max(0, c[i] - 1 + MARGIN)));
        }
        Arrays.stream(Orders.residuals(tableau, 1, goal.order())).forEach(residual -> out.accept(120 * residual));
        for (Complex z : STIFFNESSES) {
            double[][] response = lastRowOfResolvent(tableau, z);
            // The error of a slow mode adds up over steps. Each next degree is as much smaller as it is in a wave.
            double weight = 1 + 1 / (0.3 + z.norm());
            for (int k = weak + 1; k < taus.length; k++) {
                out.accept(weight * Tableau.dot(response[0], taus[k]));
                out.accept(weight * Tableau.dot(response[1], taus[k]));
                weight *= reach / (4 * k + 2);
            }
        }
    }

    /** The real and the imaginary part of the last row of (I - z·A)⁻¹, which turns stage residuals into the step's error. */
    private static double[][] lastRowOfResolvent(Tableau tableau, Complex z) {
        int s = tableau.stages();
        double[][] row = new double[2][s];
        for (int j = s - 1; j >= 0; j--) {
            double re = 0;
            double im = 0;
            for (int i = j + 1; i < s; i++) {
                re += row[0][i] * tableau.a()[i][j];
                im += row[1][i] * tableau.a()[i][j];
            }
            Complex entry = z.multiply(new Complex(re, im))
                    .add(j == s - 1 ? 1 : 0)
                    .divide(z.multiply(-tableau.diagonal(j)).add(1));
            row[0][j] = entry.getReal();
            row[1][j] = entry.getImaginary();
        }
        return row;
    }
}
