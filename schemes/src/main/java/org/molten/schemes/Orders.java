package org.molten.schemes;

/** The orders of a tableau, computed from its coefficients. */
public final class Orders {
    static final double TOLERANCE = 1e-9;

    private Orders() {}

    /** The classical order of the stages with the weights {@code b}. */
    public static int classical(Tableau tableau, double[] b) {
        int order = 0;
        while (order < RootedTree.HIGHEST_ORDER
                && RootedTree.ofOrder(order + 1).stream().allMatch(tree -> Math.abs(tree.residual(tableau, b)) < TOLERANCE)) {
            order++;
        }
        return order;
    }
}
