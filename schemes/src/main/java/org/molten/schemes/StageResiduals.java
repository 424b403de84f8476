package org.molten.schemes;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealVector;
import org.hipparchus.linear.SingularValueDecomposition;

/** The residuals τ_k = A·c^(k-1) - c^k/k of the stages, and the space K_q that A generates from those up to k = q. */
public final class StageResiduals {
    /** Orders above this are reported as this. */
    private static final int HIGHEST = 9;

    /** Published coefficients have about 15 digits, and each factor of the polynomial loses some. */
    private static final double NEGLIGIBLE = 1e-7;

    private StageResiduals() {}

    public static double[] tau(Tableau tableau, int k) {
        double[] c = tableau.abscissae();
        double[] power = new double[c.length];
        Arrays.fill(power, 1);
        for (int m = 1; m < k; m++) {
            for (int i = 0; i < c.length; i++) {
                power[i] *= c[i];
            }
        }
        double[] tau = tableau.times(power);
        Arrays.setAll(tau, i -> tau[i] - power[i] * c[i] / k);
        return tau;
    }

    public static int stageOrder(Tableau tableau) {
        int limit = Orders.classical(tableau, tableau.b());
        int order = 0;
        while (order < limit
                && Arrays.stream(tau(tableau, order + 1)).allMatch(entry -> Math.abs(entry) < Orders.TOLERANCE)) {
            order++;
        }
        return order;
    }

    /** The largest q for which the weights are orthogonal to K_q. */
    public static int weakStageOrder(Tableau tableau, double[] weights) {
        int order = 0;
        while (order < HIGHEST && isOrthogonal(tableau, weights, tau(tableau, order + 1))) {
            order++;
        }
        return order;
    }

    /** Tests b·A^j·τ for all j < s, each against the size of the terms that cancel in it. */
    private static boolean isOrthogonal(Tableau tableau, double[] weights, double[] tau) {
        double[] v = tau;
        double[] size = Arrays.stream(tau).map(entry -> Math.abs(entry) + 1e-3).toArray();
        Tableau magnitudes = new Tableau(
                "", "", Arrays.stream(tableau.a()).map(StageResiduals::abs).toArray(double[][]::new), weights, null);
        for (int j = 0; j < tableau.stages(); j++) {
            if (Math.abs(Tableau.dot(weights, v)) > Orders.TOLERANCE * Tableau.dot(abs(weights), size)) {
                return false;
            }
            v = tableau.times(v);
            size = magnitudes.times(size);
        }
        return true;
    }

    private static double[] abs(double[] values) {
        return Arrays.stream(values).map(Math::abs).toArray();
    }

    /** An orthonormal basis of K_q. Powers of A stop at its minimal polynomial's degree, since later ones add only noise. */
    static List<RealVector> basis(Tableau tableau, int q) {
        int degree = minimalPolynomialRoots(tableau, q).length;
        List<double[]> spanning = new ArrayList<>();
        for (int k = 2; k <= q; k++) {
            Stream.iterate(tau(tableau, k), tableau::times).limit(degree).forEach(spanning::add);
        }
        if (spanning.isEmpty()) {
            return List.of();
        }
        SingularValueDecomposition svd =
                new SingularValueDecomposition(MatrixUtils.createRealMatrix(spanning.toArray(new double[0][])));
        double[] values = svd.getSingularValues();
        return IntStream.range(0, values.length)
                .filter(k -> values[k] > 1e-11 * Math.max(1, values[0]))
                .mapToObj(svd.getV()::getColumnVector)
                .toList();
    }

    public static int dimension(Tableau tableau, int q) {
        return basis(tableau, q).size();
    }

    /** The roots of A's minimal polynomial on K_q: the fewest diagonal entries whose factors annihilate it. */
    public static double[] minimalPolynomialRoots(Tableau tableau, int q) {
        List<double[]> vectors =
                IntStream.rangeClosed(2, q).mapToObj(k -> tau(tableau, k)).toList();
        DoubleStream.Builder roots = DoubleStream.builder();
        // A is triangular, so the first entry that is not yet zero can only be removed by its own diagonal.
        for (int i = 0; i < tableau.stages(); i++) {
            int stage = i;
            if (vectors.stream().anyMatch(v -> Math.abs(v[stage]) > NEGLIGIBLE)) {
                roots.add(tableau.diagonal(i));
                for (double[] v : vectors) {
                    double[] product = tableau.times(v);
                    Arrays.setAll(v, k -> product[k] - tableau.diagonal(stage) * v[k]);
                }
                double largest = vectors.stream()
                        .flatMapToDouble(Arrays::stream)
                        .map(Math::abs)
                        .max()
                        .orElse(0);
                vectors.forEach(v -> Arrays.setAll(v, k -> largest > NEGLIGIBLE ? v[k] / largest : 0));
            }
        }
        return roots.build().toArray();
    }
}
