package org.molten.schemes;

import java.util.Arrays;
import java.util.stream.DoubleStream;

/** The classical order conditions of a tableau. */
public final class Orders {
    static final double TOLERANCE = 1e-9;

    private Orders() {}

    /** The order of the stages with the weights {@code b}. */
    public static int classical(Tableau tableau, double[] b) {
        Tableau weighted = new Tableau("", "", tableau.a(), b, null);
        int order = 0;
        while (order < RootedTree.HIGHEST_ORDER
                && Arrays.stream(residuals(weighted, order + 1, order + 1))
                        .allMatch(residual -> Math.abs(residual) < TOLERANCE)) {
            order++;
        }
        return order;
    }

    /** b·Φ - 1/density for each tree with an order in the range. */
    public static double[] residuals(Tableau tableau, int lowest, int highest) {
        double[][] phis = RootedTree.weights(tableau, highest);
        DoubleStream.Builder residuals = DoubleStream.builder();
        for (int order = lowest; order <= highest; order++) {
            RootedTree.ofOrder(order).forEach(tree -> residuals.add(tree.residual(phis, tableau.b())));
        }
        return residuals.build().toArray();
    }

    /** F of Biswas, Ketcheson, Seibold and Shirokoff: the sum of the squared residuals of the next order. */
    static double objective(Tableau tableau) {
        int next = classical(tableau, tableau.b()) + 1;
        double[] residuals = residuals(tableau, next, next);
        return Tableau.dot(residuals, residuals);
    }
}
