package org.molten.schemes;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A rooted tree, which stands for one order condition: b·Φ = 1/density. Trees are numbered by rising order. */
record RootedTree(int index, List<RootedTree> children, int order, double density) {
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
            double density = order;
            for (RootedTree child : children) {
                density *= child.density;
            }
            trees.add(new RootedTree(trees.size(), children, order, density));
        }
        for (int k = 0; k < limit && trees.get(k).order <= missing; k++) {
            List<RootedTree> more = new ArrayList<>(children);
            more.add(trees.get(k));
            grow(trees, k + 1, order, missing - trees.get(k).order, more);
        }
    }

    static List<RootedTree> ofOrder(int order) {
        return ALL.subList(countUpTo(order - 1), countUpTo(order));
    }

    private static int countUpTo(int order) {
        int count = 0;
        while (count < ALL.size() && ALL.get(count).order <= order) {
            count++;
        }
        return count;
    }

    /** Φ at each stage, for each tree up to an order. */
    static double[][] weights(Tableau tableau, int highest) {
        double[][] phis = new double[countUpTo(highest)][tableau.stages()];
        double[][] integrals = new double[phis.length][];
        for (int k = 0; k < phis.length; k++) {
            Arrays.fill(phis[k], 1);
            for (RootedTree child : ALL.get(k).children) {
                for (int i = 0; i < phis[k].length; i++) {
                    phis[k][i] *= integrals[child.index][i];
                }
            }
            if (ALL.get(k).order < highest) {
                integrals[k] = tableau.times(phis[k]);
            }
        }
        return phis;
    }

    double residual(double[][] phis, double[] b) {
        return Tableau.dot(b, phis[index]) - 1 / density;
    }
}
