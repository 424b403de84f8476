package org.molten.schemes;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;
import org.hipparchus.linear.SingularValueDecomposition;
import org.hipparchus.util.CombinatoricsUtils;
import org.jspecify.annotations.Nullable;

/**
 * Derives an error estimator: weights of one order less, of weak stage order at most one less, and bounded at
 * infinity. Those conditions are linear. The freedom that is left makes the estimate respond at every stiffness and to
 * every tree, and its size is set by the scheme's own error constants.
 */
public final class EmbeddedWeights {
    /** At one radian per step, the estimate is this many times the true local error. */
    private static final double CAUTION = 3;

    private static final double TREE_WEIGHT = 0.1;
    private static final double RIDGE = 1e-4;
    /** The fit aims at 1 for each tree. Below this, it is all but blind to one. */
    private static final double LEAST_RESPONSE = 0.05;
    /** An estimate of a lower power is matched to the true error at a step of this many radians. */
    private static final double USUAL_RADIANS = 0.3;

    private EmbeddedWeights() {}

    /** The weights, or null if the conditions leave no freedom. */
    public static double @Nullable [] derive(Tableau tableau) {
        int order = Orders.classical(tableau, tableau.b());
        if (tableau.isExplicit()) {
            return order == RootedTree.HIGHEST_ORDER ? null : ofExplicit(tableau, order);
        }
        RealMatrix free = freeDirections(tableau, order, order - 1);
        if (free == null || order < 2 || order == RootedTree.HIGHEST_ORDER) {
            return null;
        }
        List<double[]> rows = new ArrayList<>();
        List<Double> wanted = new ArrayList<>();
        double trueError = 0;
        for (double z : ProtheroRobinson.STIFFNESSES) {
            rows.add(new ProtheroRobinson(tableau, z, order).slopes(0, 0));
            wanted.add(1 / (1 - z / 10));
            // A designed scheme can have almost no leading error, and then the next term or a varying stiffness rules.
            trueError = DoubleStream.of(
                            trueError,
                            new ProtheroRobinson(tableau, z, order + 1).localError(),
                            new ProtheroRobinson(tableau, z, order + 2).localError(),
                            new ProtheroRobinson(tableau, z, order, 1).localError())
                    .map(Math::abs)
                    .max()
                    .orElseThrow();
        }
        double factorial = IntStream.rangeClosed(1, order).reduce(1, (a, b) -> a * b);
        double[][] phis = RootedTree.weights(tableau, order + 1);
        for (RootedTree tree : RootedTree.ofOrder(order)) {
            rows.add(Arrays.stream(phis[tree.index()])
                    .map(phi -> TREE_WEIGHT * phi * tree.density() / factorial)
                    .toArray());
            wanted.add(TREE_WEIGHT);
        }
        for (RootedTree tree : RootedTree.ofOrder(order + 1)) {
            trueError = Math.max(
                    trueError, Math.abs(tree.residual(phis, tableau.b())) * tree.density() / factorial / (order + 1));
        }
        for (double[] unit : MatrixUtils.createRealIdentityMatrix(tableau.stages())
                .scalarMultiply(RIDGE)
                .getData()) {
            rows.add(unit);
            wanted.add(0.0);
        }
        RealMatrix responses =
                MatrixUtils.createRealMatrix(rows.toArray(new double[0][])).multiply(free);
        RealVector fit = new SingularValueDecomposition(responses)
                .getSolver()
                .solve(new ArrayRealVector(wanted.toArray(new Double[0])));
        double response = responses.operate(fit).getSubVector(0, 3).getL1Norm() / 3;
        return new ArrayRealVector(tableau.b())
                .subtract(free.operate(fit).mapMultiply(CAUTION * trueError / response))
                .toArray();
    }

    /** It takes the highest orders at which the estimate still responds to every tree of the next. */
    private static double @Nullable [] ofExplicit(Tableau tableau, int order) {
        double[][] phis = RootedTree.weights(tableau, order + 1);
        double trueError = RootedTree.ofOrder(order + 1).stream()
                        .mapToDouble(tree -> Math.abs(tree.residual(phis, tableau.b())) * tree.density())
                        .max()
                        .orElseThrow()
                / CombinatoricsUtils.factorial(order + 1);
        for (int power = order; power >= 2; power--) {
            for (int weak = power - 1; weak >= 1; weak--) {
                RealMatrix free = freeDirections(tableau, power, weak);
                if (free != null) {
                    double factorial = CombinatoricsUtils.factorial(power);
                    RealMatrix responses = MatrixUtils.createRealMatrix(RootedTree.ofOrder(power).stream()
                                    .map(tree -> Arrays.stream(phis[tree.index()])
                                            .map(phi -> phi * tree.density() / factorial)
                                            .toArray())
                                    .toArray(double[][]::new))
                            .multiply(free);
                    RealMatrix normal = responses
                            .transpose()
                            .multiply(responses)
                            .add(MatrixUtils.createRealIdentityMatrix(free.getColumnDimension())
                                    .scalarMultiply(RIDGE * RIDGE));
                    RealVector fit = new SingularValueDecomposition(normal)
                            .getSolver()
                            .solve(responses.preMultiply(new ArrayRealVector(responses.getRowDimension(), 1)));
                    double[] sizes = responses.operate(fit).map(Math::abs).toArray();
                    if (Arrays.stream(sizes).min().orElseThrow() > LEAST_RESPONSE) {
                        // The first tree is all that a quadrature has, and the last all that a linear problem has.
                        double scale = CAUTION
                                * trueError
                                * Math.pow(USUAL_RADIANS, order - power)
                                / Math.min(sizes[0], sizes[sizes.length - 1]);
                        return new ArrayRealVector(tableau.b())
                                .subtract(free.operate(fit).mapMultiply(scale))
                                .toArray();
                    }
                }
            }
        }
        return null;
    }

    /** The changes of b that keep the conditions, as columns. */
    private static @Nullable RealMatrix freeDirections(Tableau tableau, int order, int weakOrder) {
        int s = tableau.stages();
        List<double[]> rows = new ArrayList<>();
        rows.addAll(List.of(RootedTree.weights(tableau, order - 1)));
        int weak = Math.min(weakOrder, StageResiduals.weakStageOrder(tableau, tableau.b()) - 1);
        StageResiduals.basis(tableau, weak).forEach(vector -> rows.add(vector.toArray()));
        if (tableau.diagonal(0) == 0 && !tableau.isExplicit()) {
            // R(z) grows like z times the weighted sum of the stage values' limits.
            rows.add(tableau.stiffLimit());
        }
        rows.addAll(Collections.nCopies(s, new double[s]));
        SingularValueDecomposition svd =
                new SingularValueDecomposition(MatrixUtils.createRealMatrix(rows.toArray(new double[0][])));
        double[] values = svd.getSingularValues();
        int rank = (int)
                Arrays.stream(values).filter(value -> value > 1e-10 * values[0]).count();
        return rank == s ? null : svd.getV().getSubMatrix(0, s - 1, rank, s - 1);
    }
}
