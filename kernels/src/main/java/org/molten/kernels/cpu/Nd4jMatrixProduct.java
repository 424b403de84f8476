package org.molten.kernels.cpu;

import java.nio.DoubleBuffer;
import java.util.stream.Stream;
import org.molten.kernels.Element;
import org.molten.kernels.Launch;
import org.molten.kernels.MatrixProduct;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** A matrix product by ND4J's GEMM. Only {@link CpuBackend} touches this class, and only if ND4J is on the class path. */
final class Nd4jMatrixProduct implements Launch {
    private final MatrixProduct product;
    private final INDArray left;
    private final INDArray right;
    private final INDArray result;

    /** A matrix by rows is its transpose by columns, which GEMM takes without a copy: resultᵀ = rightᵀ·leftᵀ. */
    Nd4jMatrixProduct(MatrixProduct product) {
        this.product = product;
        left = transposed(product.rows(), product.inner());
        right = transposed(product.inner(), product.columns());
        result = transposed(product.rows(), product.columns());
    }

    private static INDArray transposed(int rows, int columns) {
        return Nd4j.createUninitializedDetached(DataType.DOUBLE, 'f', columns, rows);
    }

    @Override
    public void run() {
        copy(product.left(), left, true);
        copy(product.right(), right, true);
        Nd4j.gemm(right, left, result, false, false, 1, 0);
        copy(product.result(), result, false);
    }

    private static void copy(Element matrix, INDArray array, boolean toArray) {
        double[] storage = (double[]) CpuBackend.storage(matrix.array().buffer());
        DoubleBuffer memory = array.data().asNioDouble();
        for (int row = 0; row < array.columns(); row++) {
            if (toArray) {
                memory.put(row * array.rows(), storage, matrix.base() + row * matrix.rowStride(), array.rows());
            } else {
                memory.get(row * array.rows(), storage, matrix.base() + row * matrix.rowStride(), array.rows());
            }
        }
    }

    void close() {
        Stream.of(left, right, result).forEach(INDArray::close);
    }
}
