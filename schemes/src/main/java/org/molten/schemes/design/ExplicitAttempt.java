package org.molten.schemes.design;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.hipparchus.exception.MathRuntimeException;
import org.molten.schemes.Orders;
import org.molten.schemes.StageResiduals;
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
        double[] x = random.doubles(s * (s + 1) / 2, -0.2, 0.6).toArray();
        try {
            for (int round = 0; round < PULLS.length && !expired.getAsBoolean(); round++) {
                x = residuals(PULLS[round]).levenbergMarquardt(x, ITERATIONS);
            }
            for (int step = 0; step < 10; step++) {
                x = residuals(0).gaussNewton(x, 1e-7, 0.1).apply(x);
            }
        } catch (MathRuntimeException brokeDown) {
            return new Attempt.Result(tableau(x), Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY);
        }
        double violation = residuals(0).norm(x);
        double[] errors = Orders.residuals(tableau(x), goal.order() + 1, goal.order() + 1);
        return new Attempt.Result(
                tableau(x),
                violation,
                violation < 1e-12 && goal.isMetBy(tableau(x)) ? Tableau.dot(errors, errors) : Double.POSITIVE_INFINITY);
    }

    /** The variables are the rows below the diagonal, and then b. */
    private Tableau tableau(double[] x) {
        int s = goal.stages();
        double[][] a = new double[s][];
        Arrays.setAll(a, i -> Arrays.copyOf(Arrays.copyOfRange(x, i * (i - 1) / 2, i * (i + 1) / 2), i + 1));
        return new Tableau("", "", a, Arrays.copyOfRange(x, x.length - s, x.length), null);
    }

    private Residuals residuals(double pull) {
        return new Residuals((x, out) -> {
            Tableau tableau = tableau(x);
            Arrays.stream(Orders.residuals(tableau, 1, goal.order())).forEach(out);
            for (int k = 2; k <= goal.weakStageOrder(); k++) {
                Stream.iterate(StageResiduals.tau(tableau, k), tableau::times)
                        .limit(goal.stages() - 1)
                        .forEach(v -> out.accept(Tableau.dot(tableau.b(), v)));
            }
            double margin = pull > 0 ? MARGIN : MARGIN / 10;
            Arrays.stream(tableau.abscissae())
                    .skip(1)
                    .forEach(c -> out.accept(Math.max(
                            0, Math.max(margin - c, c + margin - Math.min(1, goal.largestAbscissa())))));
            Arrays.stream(Orders.residuals(tableau, goal.order() + 1, goal.order() + 1))
                    .forEach(error -> out.accept(pull * error));
            Arrays.stream(x).forEach(entry -> out.accept(pull * COST_OF_ENTRY * entry));
        });
    }
}
