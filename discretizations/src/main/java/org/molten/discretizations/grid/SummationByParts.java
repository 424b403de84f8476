package org.molten.discretizations.grid;

import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.QRDecomposition;
import org.hipparchus.linear.RealMatrix;

/**
 * A first derivative D = H⁻¹Q with a diagonal H, and Q + Qᵀ zero but for -1 and 1 at its corners. It integrates by parts as
 * the true one does, so waves between walls keep their energy. Its order is 6 inside and 3 in the six rows at each end, which
 * gives waves the order 4 (Strand, J. Comput. Phys. 110, 1994).
 */
final class SummationByParts {
    static final int END_ROWS = 6;
    private static final int END_ORDER = 3;
    private static final Row INTERIOR = new Row(-3, Weights.lagrange(new double[] {-3, -2, -1, 0, 1, 2, 3}, 1));
    /** The conditions leave Q₄₅ free. This is the usual choice, which keeps the spectral radius small. */
    private static final double FREE_ENTRY = 0.70127127127127;

    private static final double[] SOLUTION = solve();

    private SummationByParts() {}

    /** The unknowns are H and the part of Q's corner block above the diagonal: Q[i][j] is number 6i + j, and H[i] number 7i. */
    private static double[] solve() {
        int block = END_ROWS * END_ROWS;
        int exact = END_ROWS * (END_ORDER + 1);
        RealMatrix conditions = MatrixUtils.createRealMatrix(exact + block, block);
        double[] right = new double[exact + block];
        for (int row = 0; row < exact; row++) {
            int i = row % END_ROWS;
            int power = row / END_ROWS;
            conditions.setEntry(row, i * END_ROWS + i, power == 0 ? 0 : -power * Math.pow(i, power - 1));
            right[row] = i == 0 && power == 0 ? 0.5 : 0;
            for (int j = 0; j < END_ROWS + INTERIOR.end(); j++) {
                if (j >= END_ROWS) {
                    right[row] -= INTERIOR.at(j - i) * Math.pow(j, power);
                } else if (j != i) {
                    conditions.setEntry(
                            row, Math.min(i, j) * END_ROWS + Math.max(i, j), Math.signum(j - i) * Math.pow(j, power));
                }
            }
        }
        for (int k = 0; k < block; k++) {
            boolean free = k == block - END_ROWS - 1;
            conditions.setEntry(exact + k, k, free || k / END_ROWS > k % END_ROWS ? 1 : 0);
            right[exact + k] = free ? FREE_ENTRY : 0;
        }
        return new QRDecomposition(conditions)
                .getSolver()
                .solve(MatrixUtils.createRealVector(right))
                .toArray();
    }

    /** The weights at a node, for unit spacing. */
    static Row row(int node, int size) {
        if (size - 1 - node < END_ROWS) {
            return row(size - 1 - node, size).mirrored(size - 1).times(-1);
        }
        if (node >= END_ROWS) {
            return new Row(node + INTERIOR.first(), INTERIOR.weights());
        }
        return Row.over(
                        0,
                        Math.max(END_ROWS, node + INTERIOR.end()),
                        j -> j >= END_ROWS
                                ? INTERIOR.at(j - node)
                                : j == node
                                        ? (node == 0 ? -0.5 : 0)
                                        : Math.signum(j - node)
                                                * SOLUTION[Math.min(node, j) * END_ROWS + Math.max(node, j)])
                .times(1 / SOLUTION[node * END_ROWS + node]);
    }
}
