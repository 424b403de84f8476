package org.molten.schemes.design;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.hipparchus.exception.MathRuntimeException;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.DecompositionSolver;
import org.hipparchus.linear.LUDecomposition;
import org.molten.schemes.Orders;
import org.molten.schemes.Tableau;

/** One start of the search for an explicit scheme: it meets the conditions from a random tableau, and then lowers the error along them. */
final class ExplicitAttempt {
    /** Weights of the objective beside the conditions, in turn. Each round starts where the last ended, and the last only projects. */
    private static final double[] PULLS = {0.3, 0.03, 1e-3, 0};
    /** Large entries magnify rounding, and put stages far from the solution. */
    private static final double COST_OF_ENTRY = 1e-3;

    private static final double MARGIN = 0.01;
    private static final int ITERATIONS = 80;

    private final Goal goal;
    private final SplittableRandom random;
    private final BooleanSupplier expired;

    ExplicitAttempt(Goal goal, long seed, BooleanSupplier expired) {
        this.goal = goal;
        this.expired = expired;
        random = new SplittableRandom(seed);
    }

    Attempt.Result run() {
        int s = goal.stages();
        int upper = goal.weakStageOrder() - 1;
        int lower = s - 1 - upper;
        double[] x = DoubleStream.concat(
                        random.doubles(s - 1, 0.05, 0.95),
                        random.doubles(upper * (upper - 1) / 2 + lower * (lower + 1) / 2, -0.5, 1))
                .toArray();
        try {
            for (int round = 0; round < PULLS.length && !expired.getAsBoolean(); round++) {
                x = residuals(PULLS[round]).levenbergMarquardt(x, ITERATIONS);
            }
            for (int step = 0; step < 10; step++) {
                x = residuals(0).gaussNewton(x, 1e-7, 0.1).apply(x);
            }
        } catch (MathRuntimeException brokeDown) {
            return new Attempt.Result(
                    new Tableau("", "", new double[1][1], new double[1], null),
                    Double.POSITIVE_INFINITY,
                    Double.POSITIVE_INFINITY);
        }
        double violation = residuals(0).norm(x);
        double[] errors = Orders.residuals(tableau(x), goal.order() + 1, goal.order() + 1);
        return new Attempt.Result(
                tableau(x),
                violation,
                violation < 1e-12 && goal.isMetBy(tableau(x)) ? Tableau.dot(errors, errors) : Double.POSITIVE_INFINITY);
    }

    /**
     * A tableau that has the weak stage order q, whatever the variables (Biswas, Ketcheson, Roberts, Seibold and Shirokoff). Stages 2 to q
     * are "upper", and the later ones "lower". The variables are the abscissae, the entries of A within each of the two groups, and the
     * lower weights. The rest makes the columns of [0; I; L] span an invariant space of A that holds the stage residuals, with b normal to it.
     */
    private Tableau tableau(double[] x) {
        int s = goal.stages();
        int q = goal.weakStageOrder();
        double[] c = new double[s];
        System.arraycopy(x, 0, c, 1, s - 1);
        int next = s - 1;
        double[][] a = new double[s][];
        for (int i = 0; i < s; i++) {
            a[i] = new double[i + 1];
            for (int j = i < q ? 1 : q; j < i; j++) {
                a[i][j] = x[next++];
            }
        }
        double[] b = new double[s];
        System.arraycopy(x, next, b, q, s - q);
        double[][] lift = lift(a, c);
        for (int i = q; i < s; i++) {
            for (int j = 1; j < q; j++) {
                // A32 = L·A22 - A33·L.
                for (int k = j + 1; k < i; k++) {
                    a[i][j] += k < q ? lift[i][k - 1] * a[k][j] : -a[i][k] * lift[k][j - 1];
                }
                b[j] -= lift[i][j - 1] * b[i];
            }
        }
        for (int i = 1; i < s; i++) {
            a[i][0] = c[i] - Arrays.stream(a[i]).sum();
        }
        b[0] = 1 - Arrays.stream(b).sum();
        return new Tableau("", "", a, b, null);
    }

    /** The rows of L, from L·W2 - A33·L·V2 = W3 - A33·V3, where V has the columns c^(k-1) and W has c^k/k, for k from 2 to q. */
    private double[][] lift(double[][] a, double[] c) {
        int q = goal.weakStageOrder();
        double[][] lift = new double[c.length][];
        if (q == 1) {
            return lift;
        }
        double[][] powers = new double[q - 1][];
        Arrays.setAll(
                powers,
                k -> Arrays.stream(c, 1, q).map(node -> Math.pow(node, k + 1)).toArray());
        double[][] integrals = new double[q - 1][];
        Arrays.setAll(
                integrals,
                k -> Arrays.stream(c, 1, q)
                        .map(node -> Math.pow(node, k + 2) / (k + 2))
                        .toArray());
        DecompositionSolver solver = new LUDecomposition(new Array2DRowRealMatrix(integrals, false)).getSolver();
        for (int i = q; i < c.length; i++) {
            double[] right = new double[q - 1];
            for (int k = 0; k < q - 1; k++) {
                right[k] = Math.pow(c[i], k + 2) / (k + 2);
                for (int j = q; j < i; j++) {
                    right[k] += a[i][j] * (Tableau.dot(lift[j], powers[k]) - Math.pow(c[j], k + 1));
                }
            }
            lift[i] = solver.solve(new ArrayRealVector(right, false)).toArray();
        }
        return lift;
    }

    private Residuals residuals(double pull) {
        return new Residuals((x, out) -> {
            Tableau tableau = tableau(x);
            Arrays.stream(Orders.residuals(tableau, 1, goal.order())).forEach(out);

            double margin = pull > 0 ? MARGIN : MARGIN / 10;
            Arrays.stream(tableau.abscissae())
                    .skip(1)
                    .forEach(c -> out.accept(Math.max(0, Math.max(margin - c, c - 1 + (pull > 0 ? margin : 0)))));
            Arrays.stream(Orders.residuals(tableau, goal.order() + 1, goal.order() + 1))
                    .forEach(error -> out.accept(pull * error));
            Stream.concat(Stream.of(tableau.a()), Stream.of(tableau.b()))
                    .flatMapToDouble(Arrays::stream)
                    .forEach(entry -> out.accept(pull * COST_OF_ENTRY * entry));
        });
    }
}
