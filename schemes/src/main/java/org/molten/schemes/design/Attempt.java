package org.molten.schemes.design;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.DoubleConsumer;
import java.util.function.UnaryOperator;
import org.hipparchus.exception.MathRuntimeException;
import org.molten.schemes.Tableau;

/**
 * One start of the search. Random rows are made to satisfy their own conditions one by one, Gauss-Newton steps then
 * meet all conditions, and a descent along them lowers the objective.
 */
final class Attempt {
    /** {@code violation} is the least norm of the conditions' residuals; the objective is infinite unless all hold. */
    record Result(Tableau tableau, double violation, double objective) {
        static Result failed(Goal goal, double violation) {
            int s = goal.stages();
            return new Result(goal.tableau(new double[goal.variables(s)], s), violation, Double.POSITIVE_INFINITY);
        }
    }

    private static final double SATISFIED = 2e-13;
    /** Below this, the scheme would pass for one of a higher order than was asked for. */
    private static final double LEAST_ERROR = 1e-6;

    private static final double MARGIN = 0.01;
    private static final int APPROACH_STEPS = 200;
    private static final int DESCENT_STEPS = 250;

    private final Goal goal;
    private final Conditions conditions;
    private final Residuals equalities;
    private final SplittableRandom random;
    private final BooleanSupplier expired;
    private double[] x = new double[0];
    private double nearest = Double.POSITIVE_INFINITY;

    Attempt(Goal goal, long seed, BooleanSupplier expired) {
        this.goal = goal;
        this.expired = expired;
        random = new SplittableRandom(seed);
        // The paper takes the least degree. The one that leaves order + 1 poles frees the most rows, and succeeds most.
        int most = goal.weakStageOrder() == 1 ? 0 : goal.stages() - goal.order() - goal.firstImplicit();
        int degree = random.nextInt(3) > 0
                ? most - 1
                : random.nextInt(goal.leastDegree(), Math.max(goal.leastDegree(), most) + 1);
        conditions = new Conditions(goal, Math.max(goal.leastDegree(), degree));
        equalities = new Residuals(goal, goal.stages(), conditions::equalities);
    }

    Result run() {
        try {
            // Fixing the stability function and the abscissae takes freedom that few stages do not have.
            if (goal.stages() >= 2 * goal.order() && random.nextInt(8) > 0) {
                constructTowardsTarget();
            } else {
                constructFreely();
            }
            if (isValid(x)) {
                descend();
                double[] errors = conditions.errors(tableau(x));
                return new Result(tableau(x), nearest, Tableau.dot(errors, errors));
            }
            return new Result(tableau(x), nearest, Double.POSITIVE_INFINITY);
        } catch (MathRuntimeException brokeDown) {
            return Result.failed(goal, nearest);
        }
    }

    private Tableau tableau(double[] at) {
        return goal.tableau(at, goal.stages());
    }

    private void constructRows(BiConsumer<Tableau, DoubleConsumer> side, double diagonal) {
        for (int rows = 1; rows <= goal.stages(); rows++) {
            addRow(rows, diagonal);
            x = new Residuals(goal, rows, side.andThen(conditions::rows)).levenbergMarquardt(x, 12);
        }
    }

    /** The paper's way: the equalities first, and then the inequality of stability. */
    private void constructFreely() {
        BiConsumer<Tableau, DoubleConsumer> bounds = (tableau, out) -> conditions.bounds(tableau, MARGIN / 2, out);
        constructRows(bounds, random.nextDouble(0.6, 3) / goal.stages());
        Residuals unstable = new Residuals(goal, goal.stages(), bounds.andThen(conditions::equalities));
        Residuals all = new Residuals(
                goal, goal.stages(), bounds.andThen(conditions::equalities).andThen(conditions::stability));
        x = unstable.levenbergMarquardt(x, 30);
        // Most starts stall, so each round must halve the residual to earn the next.
        for (double before = Double.POSITIVE_INFINITY;
                all.norm(x) < before / 2 && all.norm(x) > 1e-8 && !expired.getAsBoolean(); ) {
            before = all.norm(x);
            x = all.levenbergMarquardt(x, 40);
        }
        nearest = Math.min(nearest, all.norm(x));
        x = nearest < 1e-3 ? project(x) : x;
    }

    private void constructTowardsTarget() {
        int s = goal.stages();
        int poles = s - goal.firstImplicit() - conditions.degree();
        StabilityTarget target = StabilityTarget.draw(poles > goal.order() ? poles : 0, goal.singleDiagonal(), random);
        // Given its abscissa, a late row's conditions are linear. A low degree needs the early rows' abscissae free.
        int firstPinned =
                conditions.degree() >= goal.weakStageOrder() - 1 ? 2 : goal.weakStageOrder() + random.nextInt(s);
        double[] times = random.doubles(s, 3 * MARGIN, Math.min(goal.largestAbscissa(), 1.5) - 3 * MARGIN)
                .toArray();
        BiConsumer<Tableau, DoubleConsumer> side = (tableau, out) -> {
            double[] c = tableau.abscissae();
            for (int i = firstPinned; i < Math.min(c.length, s - 1); i++) {
                out.accept(c[i] - times[i]);
            }
            if (goal.explicitFirstStage() && c.length > 1 && s > 2) {
                // Stage order 2 in the first implicit stage.
                out.accept(c[1] - 2 * tableau.diagonal(1));
            }
            conditions.bounds(tableau, 2 * MARGIN, out);
            target.residuals(goal, tableau, out);
        };
        double diagonal = target.diagonals().length > 0 ? target.diagonals()[0] : random.nextDouble(1, 2) / poles;
        constructRows(side, diagonal);
        // These steps may raise the residual. A method that never lets it rise crawls along the curved valleys here.
        Residuals all = new Residuals(goal, s, side.andThen(conditions::equalities));
        double caution = Math.pow(10, random.nextDouble(-1.5, 0.5));
        double[] best = x;
        double norm = all.norm(x);
        for (int step = 0; step < APPROACH_STEPS && norm > 1e-11 && norm < 1e6 && !expired.getAsBoolean(); step++) {
            x = all.gaussNewton(x, Math.max(1e-8, caution * norm), 0.4).apply(x);
            norm = all.norm(x);
            best = norm < nearest ? x : best;
            nearest = norm < nearest ? norm : nearest;
        }
        x = nearest < 1e-4 ? project(all.levenbergMarquardt(best, 40)) : best;
    }

    private void addRow(int rows, double diagonal) {
        int known = x.length;
        x = Arrays.copyOf(x, goal.variables(rows));
        double share = (random.nextDouble(Math.min(goal.largestAbscissa(), 1.5)) - diagonal) / rows;
        for (int k = known; k < x.length; k++) {
            boolean onDiagonal = goal.singleDiagonal() ? k == 0 : k == x.length - 1;
            x[k] = onDiagonal ? diagonal * random.nextDouble(0.6, 1.4) : share + random.nextDouble(-0.2, 0.2);
        }
    }

    /** Some equalities follow from others, so a step must be damped by about the residual. */
    private double[] project(double[] start) {
        double[] at = start;
        for (int round = 0; round < 4; round++) {
            double norm = equalities.norm(at);
            at = norm < SATISFIED / 20 || !Double.isFinite(norm)
                    ? at
                    : repeat(at, equalities.gaussNewton(at, Math.max(1e-7, 0.1 * norm), 1));
        }
        return at;
    }

    /** Repeats a correction for as long as it helps. */
    private double[] repeat(double[] start, UnaryOperator<double[]> correction) {
        double[] best = start;
        double[] at = start;
        double least = equalities.norm(start);
        for (int misses = 0, steps = 0; misses < 3 && steps < 25; steps++) {
            at = correction.apply(at);
            double norm = equalities.norm(at);
            misses = norm < least ? 0 : misses + 1;
            best = norm < least ? at : best;
            least = norm < least ? norm : least;
        }
        return best;
    }

    /** Steps that lower the objective along the linearised equalities, each projected back onto the true ones. */
    private void descend() {
        Residuals wishes = new Residuals(goal, goal.stages(), (tableau, out) -> {
            Arrays.stream(conditions.errors(tableau)).forEach(out);
            conditions.bounds(tableau, MARGIN, residual -> out.accept(0.3 * residual));
            conditions.stability(tableau, out);
        });
        Residuals both = new Residuals(wishes.function()
                .andThen((at, out) -> conditions.equalities(tableau(at), residual -> out.accept(1e3 * residual))));
        double damping = wishes.norm(x);
        for (int step = 0; step < DESCENT_STEPS && damping < 1e3 * wishes.norm(x) && !expired.getAsBoolean(); step++) {
            double[] next = project(both.gaussNewton(x, damping, 1).apply(x));
            boolean better = wishes.norm(next) < wishes.norm(x) && wishes.norm(next) > LEAST_ERROR && isValid(next);
            x = better ? next : x;
            damping *= better ? 0.7 : 2;
        }
    }

    private boolean isValid(double[] at) {
        return equalities.norm(at) < SATISFIED
                && new Residuals(goal, goal.stages(), (rows, out) -> conditions.bounds(rows, 0, out)).norm(at) == 0
                && goal.isMetBy(tableau(at));
    }
}
