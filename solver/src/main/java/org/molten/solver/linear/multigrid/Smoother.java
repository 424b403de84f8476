package org.molten.solver.linear.multigrid;

import java.util.Arrays;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import org.molten.kernels.Batch;
import org.molten.kernels.Buffer;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Scalar;
import org.molten.kernels.expr.Expr;

/** Weighted Jacobi sweeps on a level, which solve for all the components of a node at once. */
final class Smoother {
    private Smoother() {}

    /** One sweep for each weight, of which there is an even number, so that the result may replace the level's iterate. */
    static void sweeps(Level level, Scalar shift, double[] weights, IntFunction<Element> result, Batch batch) {
        Buffer[] iterates = {level.iterate, level.allocateVector()};

        for (int k = 0; k < weights.length; k++) {
            Buffer x = iterates[k % 2];
            Buffer next = iterates[1 - k % 2];
            Kernel kernel = sweep(
                    level,
                    x,
                    shift,
                    Scalar.of(weights[k]),
                    k == weights.length - 1 ? result : c -> level.field(next, c));
            level.apply(kernel, x, batch);
        }
    }

    /**
     * result = x + (D/ω + shift·M)⁻¹·(b - A·x), with D the diagonal of K. The mass needs no damping, so a short step is solved
     * at once. It reads every plane of coefficients, b and x once.
     */
    static Kernel sweep(Level level, Buffer x, Scalar shift, Scalar omega, IntFunction<Element> result) {
        Expr[] correction =
                solveAtNode(level, level.residual(x, shift.expr()), omega.expr().times(shift.expr()));
        Kernel kernel = new Kernel("smooth").frequent().costing(2 * level.components);
        for (int c = 0; c < level.components; c++) {
            kernel.store(
                    result.apply(c), level.field(x, c).get().plus(omega.expr().times(correction[c])));
        }
        return kernel;
    }

    /** Solves with the block that couples a node's own components, by Gauss-Jordan elimination written out. */
    private static Expr[] solveAtNode(Level level, Expr[] sides, Expr shift) {
        int components = level.components;
        Expr[][] rows = new Expr[components][components + 1];
        for (int row = 0; row < components; row++) {
            for (int column = 0; column <= components; column++) {
                rows[row][column] = column == components
                        ? sides[row]
                        : level.diagonal(row, column).plus(shift.times(level.coefficient(row, column, Level.MASS)));
            }
        }
        if (components == 2) {
            // Cramer's rule needs no pivot, and exchanged conditions have none.
            BiFunction<Integer, Integer, Expr> minor =
                    (a, b) -> rows[0][a].times(rows[1][b]).minus(rows[0][b].times(rows[1][a]));
            return new Expr[] {
                minor.apply(2, 1).over(minor.apply(0, 1)), minor.apply(0, 2).over(minor.apply(0, 1))
            };
        }
        for (int pivot = 0; pivot < components; pivot++) {
            for (int column = components; column > pivot; column--) {
                rows[pivot][column] = rows[pivot][column].over(rows[pivot][pivot]);
                for (int row = 0; row < components; row++) {
                    rows[row][column] = rows[row][column].minus(
                            row == pivot ? Expr.ZERO : rows[row][pivot].times(rows[pivot][column]));
                }
            }
        }
        return Arrays.stream(rows).map(row -> row[components]).toArray(Expr[]::new);
    }
}
