package org.molten.schemes.design;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.DoubleConsumer;
import java.util.stream.DoubleStream;
import org.hipparchus.exception.MathRuntimeException;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.QRDecomposition;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;
import org.hipparchus.optim.nonlinear.vector.leastsquares.LeastSquaresBuilder;
import org.hipparchus.optim.nonlinear.vector.leastsquares.LevenbergMarquardtOptimizer;
import org.hipparchus.optim.nonlinear.vector.leastsquares.MultivariateJacobianFunction;
import org.hipparchus.util.Pair;
import org.molten.schemes.Orders;
import org.molten.schemes.Stability;
import org.molten.schemes.StageResiduals;
import org.molten.schemes.Tableau;

/**
 * One start of the search: random rows made to satisfy their own conditions one by one, then the order conditions, then
 * stability, then ever less weight on the objective, and last a Gauss-Newton polish.
 */
final class Attempt {
    /** {@code violation} is the norm of the conditions' residuals; the objective is infinite unless all hold. */
    record Result(Tableau tableau, double violation, double objective) {}

    private static final double SATISFIED = 2e-14;
    private static final double PROMISING = 1e-4;
    private static final double DIFFERENCE = 1e-8;

    /** A faint pull towards the start, which picks a short step where the conditions leave many. */
    private static final double ANCHOR = 1e-6;

    private final Goal goal;
    private final Conditions conditions;
    private final SplittableRandom random;
    private final BooleanSupplier expired;
    private double[] x = new double[0];

    Attempt(Goal goal, long seed, BooleanSupplier expired) {
        this.goal = goal;
        this.expired = expired;
        random = new SplittableRandom(seed);
        // The paper takes the least degree. A higher one frees the first rows, at the price of the stability function's degree.
        int most = goal.weakStageOrder() == 1 ? 0 : goal.stages() - goal.order() - goal.firstImplicit();
        conditions = new Conditions(goal, random.nextInt(goal.leastDegree(), Math.max(goal.leastDegree(), most) + 1));
    }

    Result run() {
        int s = goal.stages();
        double diagonal = random.nextDouble(0.6, 3) / s;
        for (int rows = 1; rows <= s; rows++) {
            addRow(rows, diagonal);
            minimise(rows, conditions::rows, 15);
        }
        BiConsumer<Tableau, DoubleConsumer> all = (tableau, out) -> {
            conditions.equalities(tableau, out);
            conditions.stability(tableau, out);
        };
        if (minimise(s, conditions::equalities, 100) > 100 * PROMISING || minimise(s, all, 200) > PROMISING) {
            return judge(all);
        }
        double[] feasible = x;
        polish(all);
        Result first = judge(all);
        x = feasible;
        for (double weight = 0.1; weight > 5e-4; weight /= 5) {
            double share = weight;
            minimise(s, all.andThen((tableau, out) -> Arrays.stream(conditions.errors(tableau)).forEach(error -> out.accept(share * error))), 150);
        }
        polish(all);
        Result second = judge(all);
        return second.objective < first.objective ? second : first;
    }

    private void addRow(int rows, double diagonal) {
        int known = x.length;
        x = Arrays.copyOf(x, goal.variables(rows));
        double share = random.nextDouble(Math.min(goal.largestAbscissa(), 1.5)) / rows;
        for (int k = known; k < x.length; k++) {
            boolean onDiagonal = goal.singleDiagonal() ? k == 0 : k == x.length - 1;
            x[k] = onDiagonal ? diagonal * random.nextDouble(0.5, 1.5) : share + random.nextDouble(-0.2, 0.2);
        }
    }

    private double[] residuals(double[] at, int rows, BiConsumer<Tableau, DoubleConsumer> problem) {
        DoubleStream.Builder all = DoubleStream.builder().add(0);
        problem.accept(goal.tableau(at, rows), all);
        return all.build().toArray();
    }

    private MultivariateJacobianFunction linearisation(int rows, BiConsumer<Tableau, DoubleConsumer> problem, double anchor) {
        double[] start = x;
        return point -> {
            double[] at = point.toArray();
            double[] value = residuals(at, rows, problem);
            double[] anchored = Arrays.copyOf(value, value.length + at.length);
            double[][] jacobian = new double[anchored.length][at.length];
            for (int k = 0; k < at.length; k++) {
                at[k] += DIFFERENCE;
                double[] moved = residuals(at, rows, problem);
                at[k] = point.getEntry(k);
                for (int m = 0; m < value.length; m++) {
                    jacobian[m][k] = (moved[m] - value[m]) / DIFFERENCE;
                }
                jacobian[value.length + k][k] = anchor;
                anchored[value.length + k] = anchor * (at[k] - start[k]);
            }
            return new Pair<>(new ArrayRealVector(anchored, false), new Array2DRowRealMatrix(jacobian, false));
        };
    }

    /** Moves x by Levenberg-Marquardt, and returns the norm of the residuals there. */
    private double minimise(int rows, BiConsumer<Tableau, DoubleConsumer> problem, int iterations) {
        if (x.length > 0 && !expired.getAsBoolean()) {
            try {
                x = new LevenbergMarquardtOptimizer().withInitialStepBoundFactor(0.3).withCostRelativeTolerance(1e-7)
                        .optimize(new LeastSquaresBuilder()
                                .start(x)
                                .model(linearisation(rows, problem, ANCHOR))
                                .target(new double[residuals(x, rows, problem).length + x.length])
                                .checker((iteration, before, now) -> iteration >= iterations || expired.getAsBoolean())
                                .maxIterations(Integer.MAX_VALUE)
                                .maxEvaluations(Integer.MAX_VALUE)
                                .build())
                        .getPoint()
                        .toArray();
            } catch (MathRuntimeException brokeDown) {
                return Double.POSITIVE_INFINITY;
            }
        }
        return norm(residuals(x, rows, problem));
    }

    /** Shortest Gauss-Newton steps onto the equalities, which the inequalities' margins leave room for. */
    private void polish(BiConsumer<Tableau, DoubleConsumer> all) {
        int s = goal.stages();
        minimise(s, all, 60);
        for (double damping = 1e-6; damping > 1e-11 && norm(residuals(x, s, conditions::equalities)) > SATISFIED / 10; damping /= 1.5) {
            Pair<RealVector, RealMatrix> local = linearisation(s, conditions::equalities, damping).value(new ArrayRealVector(x));
            if (local.getFirst().isNaN() || local.getFirst().isInfinite()) {
                return;
            }
            double[] next = new ArrayRealVector(x).subtract(new QRDecomposition(local.getSecond()).getSolver().solve(local.getFirst())).toArray();
            x = norm(residuals(next, s, conditions::equalities)) < local.getFirst().getNorm() ? next : x;
        }
    }

    private static double norm(double[] values) {
        return Math.sqrt(Tableau.dot(values, values));
    }

    /** Trusts only the analysis that users' tableaux get too. */
    private Result judge(BiConsumer<Tableau, DoubleConsumer> all) {
        Tableau tableau = goal.tableau(x, goal.stages());
        boolean valid = norm(residuals(x, goal.stages(), conditions::equalities)) < 5 * SATISFIED
                && Orders.classical(tableau, tableau.b()) >= goal.order()
                && StageResiduals.weakStageOrder(tableau, tableau.b()) >= goal.weakStageOrder()
                && Stability.of(tableau).isLStable();
        double size = norm(conditions.errors(tableau));
        return new Result(tableau, norm(residuals(x, goal.stages(), all)), valid ? size * size : Double.POSITIVE_INFINITY);
    }
}
