package org.molten.schemes;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A rooted tree, which stands for one order condition: b·Φ = 1/density. */
record RootedTree(List<RootedTree> children, int order, double density) {
    static final int HIGHEST_ORDER = 9;

    private static final List<RootedTree> ALL = generate();

    private static List<RootedTree> generate() {
        List<RootedTree> trees = new ArrayList<>();
        for (int order = 1; order <= HIGHEST_ORDER; order++) {
            grow(trees, trees.size(), order, order - 1, List.of());
        }
        return List.copyOf(trees);
    }

    /** Children are chosen in falling order of their index, so that each multiset of them arises once. */
    private static void grow(List<RootedTree> trees, int limit, int order, int missing, List<RootedTree> children) {
        if (missing == 0) {
            trees.add(new RootedTree(children, order, children.stream().mapToDouble(RootedTree::density).reduce(order, (a, b) -> a * b)));
        }
        for (int k = 0; k < limit && trees.get(k).order <= missing; k++) {
            List<RootedTree> more = new ArrayList<>(children);
            more.add(trees.get(k));
            grow(trees, k + 1, order, missing - trees.get(k).order, more);
        }
    }

    static List<RootedTree> ofOrder(int order) {
        return ALL.stream().filter(tree -> tree.order == order).toList();
    }

    /** Φ at each stage. */
    double[] weights(Tableau tableau) {
        double[] product = new double[tableau.stages()];
        Arrays.fill(product, 1);
        for (RootedTree child : children) {
            double[] factor = tableau.times(child.weights(tableau));
            Arrays.setAll(product, i -> product[i] * factor[i]);
        }
        return product;
    }

    double residual(Tableau tableau, double[] b) {
        return Tableau.dot(b, weights(tableau)) - 1 / density;
    }
}
