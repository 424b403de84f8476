package org.molten.kernels.cpu;

import java.util.Arrays;
import org.molten.kernels.Element;
import org.molten.kernels.Launch;
import org.molten.kernels.MatrixProduct;

/** A matrix product in loops that the JIT vectorises: each row is an array of its own, so all indices are equal. */
final class CpuMatrixProduct implements Launch, WorkerPool.Job {
    private static final int ROWS_PER_PIECE = 8;

    private final MatrixProduct product;
    private final WorkerPool pool;
    private final double[][] right;
    private final double[][] sums;

    CpuMatrixProduct(MatrixProduct product, WorkerPool pool) {
        this.product = product;
        this.pool = pool;
        right = new double[product.inner()][product.columns()];
        sums = new double[pool.threads()][product.columns()];
    }

    private static double[] storage(Element matrix) {
        return (double[]) CpuDevice.storage(matrix.array().buffer());
    }

    @Override
    public void run() {
        Element source = product.right();
        for (int k = 0; k < right.length; k++) {
            System.arraycopy(storage(source), source.base() + k * source.stride(), right[k], 0, product.columns());
        }
        pool.run(this, (product.rows() + ROWS_PER_PIECE - 1) / ROWS_PER_PIECE);
    }

    @Override
    public void run(int worker, int piece) {
        double[] left = storage(product.left());
        double[] sum = sums[worker];
        for (int j = piece * ROWS_PER_PIECE; j < Math.min(product.rows(), (piece + 1) * ROWS_PER_PIECE); j++) {
            Arrays.fill(sum, 0);
            int row = product.left().base() + j * product.left().stride();
            int k = 0;
            for (; k + 1 < right.length; k += 2) {
                add(sum, left[row + k], right[k], left[row + k + 1], right[k + 1]);
            }
            if (k < right.length) {
                add(sum, left[row + k], right[k], 0, right[k]);
            }
            System.arraycopy(
                    sum,
                    0,
                    storage(product.result()),
                    product.result().base() + j * product.result().stride(),
                    sum.length);
        }
    }

    private static void add(double[] sum, double a, double[] x, double b, double[] y) {
        for (int i = 0; i < sum.length; i++) {
            sum[i] += a * x[i] + b * y[i];
        }
    }
}
