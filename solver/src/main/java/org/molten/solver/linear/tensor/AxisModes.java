package org.molten.solver.linear.tensor;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.hipparchus.exception.LocalizedCoreFormats;
import org.hipparchus.exception.MathRuntimeException;
import org.hipparchus.linear.EigenDecompositionNonSymmetric;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.molten.kernels.Device;
import org.molten.kernels.Script;

/**
 * The eigenvectors of a 1D operator whose end rows may be conditions, as n by n matrices by rows. {@code forward} takes a
 * right side to modes, and {@code back} takes modes to interior values. {@code ends} has two rows, which give the end
 * values from the interior ones and the conditions' right sides. A condition's mode is unused. A complex pair is kept
 * real: mode k then couples to its {@code partners[k]} with {@code couplings[k]}.
 */
record AxisModes(
        RealMatrix forward, RealMatrix back, double[] ends, double[] values, double[] couplings, int[] partners) {
    /** The rows from {@code from} up to, but without, {@code to} are equations. */
    static AxisModes of(double[][] rows, int from, int to) {
        int n = rows.length;
        RealMatrix matrix = MatrixUtils.createRealMatrix(rows);
        int[] edge = {0, n - 1};
        int[] inner = IntStream.range(from, to).toArray();
        RealMatrix among = matrix.getSubMatrix(edge, edge);
        RealMatrix inward = matrix.getSubMatrix(edge, inner);
        RealMatrix outward = matrix.getSubMatrix(inner, edge);
        for (int side = 0; side < 2; side++) {
            if (edge[side] >= from && edge[side] < to) {
                // An end with no condition stands here for an unknown that nothing couples to.
                among.setRow(side, new double[] {1 - side, side});
                among.setEntry(1 - side, side, 0);
                inward.setRow(side, new double[inner.length]);
                outward.setColumn(side, new double[inner.length]);
            }
        }
        RealMatrix fromData = inverse(among);
        RealMatrix fromInner = fromData.multiply(inward).scalarMultiply(-1);
        RealMatrix reduced = matrix.getSubMatrix(inner, inner).add(outward.multiply(fromInner));
        double size = reduced.getNorm1();
        EigenDecompositionNonSymmetric eigen = decompose(reduced.scalarMultiply(1 / size));
        RealMatrix toModes = inverse(eigen.getV());
        RealMatrix ofData = toModes.multiply(outward).multiply(fromData).scalarMultiply(-1);
        AxisModes modes = new AxisModes(
                MatrixUtils.createRealMatrix(n, n),
                MatrixUtils.createRealMatrix(n, n),
                new double[2 * n],
                new double[n],
                new double[n],
                IntStream.range(0, n).toArray());
        modes.back.setSubMatrix(eigen.getV().getData(), from, from);
        for (int side = 0; side < 2; side++) {
            modes.forward.setSubMatrix(ofData.getColumnMatrix(side).getData(), from, edge[side]);
            modes.ends[side * n] = fromData.getEntry(side, 0);
            modes.ends[side * n + n - 1] = fromData.getEntry(side, 1);
            System.arraycopy(fromInner.getRow(side), 0, modes.ends, side * n + from, inner.length);
        }
        modes.forward.setSubMatrix(toModes.getData(), from, from);
        RealMatrix blocks = eigen.getD();
        Arrays.fill(modes.values, size);
        for (int k = 0; k < inner.length; k++) {
            modes.values[k + from] = size * blocks.getEntry(k, k);
            for (int other = Math.max(0, k - 1); other <= Math.min(inner.length - 1, k + 1); other++) {
                if (other != k && blocks.getEntry(k, other) != 0) {
                    modes.partners[k + from] = other + from;
                    modes.couplings[k + from] = size * blocks.getEntry(k, other);
                }
            }
        }
        return modes;
    }

    /** Hipparchus now and then returns wrong vectors, depending on its threshold, so the result is checked. */
    private static EigenDecompositionNonSymmetric decompose(RealMatrix matrix) {
        return DoubleStream.of(1e-14, 1e-13, 1e-15, 1e-12, 1e-16, 1e-11)
                .mapToObj(threshold -> new EigenDecompositionNonSymmetric(matrix, threshold))
                .filter(eigen -> eigen.getV()
                                .multiply(eigen.getD())
                                .multiply(inverse(eigen.getV()))
                                .subtract(matrix)
                                .getNorm1()
                        < 1e-9)
                .findFirst()
                .orElseThrow(() -> new MathRuntimeException(LocalizedCoreFormats.CONVERGENCE_FAILED));
    }

    private static RealMatrix inverse(RealMatrix matrix) {
        return new LUDecomposition(matrix, Double.MIN_NORMAL).getSolver().getInverse();
    }

    Script names(Device device, String suffix) {
        return Script.names()
                .with("values" + suffix, device.constant(values))
                .with("couplings" + suffix, device.constant(couplings))
                .with("partners" + suffix, device.constant(partners));
    }
}
