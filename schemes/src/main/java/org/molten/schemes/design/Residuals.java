package org.molten.schemes.design;

import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.function.DoubleConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.DecompositionSolver;
import org.hipparchus.linear.QRDecomposition;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;
import org.hipparchus.optim.nonlinear.vector.leastsquares.LeastSquaresBuilder;
import org.hipparchus.optim.nonlinear.vector.leastsquares.LevenbergMarquardtOptimizer;
import org.hipparchus.util.Pair;
import org.molten.schemes.Tableau;

/** Numbers that should be small, as a function of the search's variables. */
record Residuals(BiConsumer<double[], DoubleConsumer> function) {
    private static final double DIFFERENCE = 1e-8;

    /** Some conditions on the first rows of a tableau. */
    Residuals(Goal goal, int rows, BiConsumer<Tableau, DoubleConsumer> conditions) {
        this((x, out) -> conditions.accept(goal.tableau(x, rows), out));
    }

    double[] at(double[] x) {
        DoubleStream.Builder all = DoubleStream.builder().add(0);
        function.accept(x, all);
        return all.build().toArray();
    }

    double norm(double[] x) {
        double[] values = at(x);
        return Math.sqrt(Tableau.dot(values, values));
    }

    /** The Jacobian by differences, above {@code damping} times the identity. */
    private RealMatrix jacobian(double[] x, double damping) {
        double[] value = at(x);
        double[] moved = x.clone();
        double[][] jacobian = new double[value.length + x.length][x.length];
        for (int k = 0; k < x.length; k++) {
            moved[k] += DIFFERENCE;
            double[] other = at(moved);
            moved[k] = x[k];
            for (int m = 0; m < value.length; m++) {
                jacobian[m][k] = (other[m] - value[m]) / DIFFERENCE;
            }
            jacobian[value.length + k][k] = damping;
        }
        return new Array2DRowRealMatrix(jacobian, false);
    }

    private RealVector padded(double[] x) {
        double[] value = at(x);
        return new ArrayRealVector(Arrays.copyOf(value, value.length + x.length), false);
    }

    /** Damped Gauss-Newton steps of at most a given length, all with the Jacobian at x. */
    UnaryOperator<double[]> gaussNewton(double[] x, double damping, double longest) {
        DecompositionSolver solver = new QRDecomposition(jacobian(x, damping)).getSolver();
        return from -> {
            RealVector step = solver.solve(padded(from));
            return new ArrayRealVector(from)
                    .subtract(step.mapMultiply(Math.min(1, longest / step.getNorm())))
                    .toArray();
        };
    }

    double[] levenbergMarquardt(double[] x, int iterations) {
        return x.length == 0
                ? x
                : new LevenbergMarquardtOptimizer()
                        .withInitialStepBoundFactor(0.3)
                        .optimize(new LeastSquaresBuilder()
                                .start(x)
                                .model(point -> new Pair<>(padded(point.toArray()), jacobian(point.toArray(), 1e-6)))
                                .target(new double[padded(x).getDimension()])
                                .checker((iteration, before, now) -> iteration >= iterations)
                                .maxIterations(Integer.MAX_VALUE)
                                .maxEvaluations(Integer.MAX_VALUE)
                                .build())
                        .getPoint()
                        .toArray();
    }
}
