package org.molten.solver.linear.multigrid;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Axis;
import org.molten.kernels.Buffer;
import org.molten.kernels.NumberType;
import org.molten.kernels.expr.Expr;

/**
 * Every second node of an axis, and its last, with linear interpolation back; or the axis unchanged. Fine node i takes
 * {@code shares[i]} of coarse node {@code lefts[i]} and the rest of the next. Restriction is the transpose.
 */
record Coarsening(
        Axis coarse, int step, int[] centres, int[] lefts, double[] shares, double[] weights, float[] narrowWeights) {
    static Coarsening of(Axis fine, boolean halve) {
        int n = fine.size();
        int step = halve ? 2 : 1;
        int[] centres = IntStream.range(0, n)
                .filter(i -> i % step == 0 || (i == n - 1 && !fine.periodic()))
                .toArray();
        int count = centres.length;
        double[] nodes =
                Arrays.stream(centres).mapToDouble(i -> fine.nodes()[i]).toArray();
        Axis coarse = new Axis(Axis.Spacing.STRETCHED, nodes, new double[0], fine.periodic(), fine.length());
        int[] lefts = new int[n];
        double[] shares = new double[n];
        for (int i = 0; i < n; i++) {
            lefts[i] = i == centres[count - 1] ? count - 1 : i / step;
            double next = coarse.position(lefts[i] + 1, false);
            shares[i] = centres[lefts[i]] == i ? 1 : (next - fine.nodes()[i]) / (next - nodes[lefts[i]]);
        }
        Coarsening result =
                new Coarsening(coarse, step, centres, lefts, shares, new double[3 * count], new float[3 * count]);
        for (int c = 0; c < count; c++) {
            for (int a = 0; a < 3; a++) {

                result.weights[a * count + c] = result.interpolation(step * c + a - 1, c);
                result.narrowWeights[a * count + c] = (float) result.weights[a * count + c];
            }
        }
        return result;
    }

    /** The weight of coarse node c in fine node i; both may lie in another period. */
    private double interpolation(int i, int c) {
        int n = lefts.length;
        if (!coarse.periodic() && (i < 0 || i >= n)) {
            return 0;
        }
        int left = lefts[Math.floorMod(i, n)] + centres.length * Math.floorDiv(i, n);
        double share = shares[Math.floorMod(i, n)];
        return c == left ? share : c == left + 1 ? 1 - share : 0;
    }

    /** The weight of a kernel's coarse node c, along this axis, in the fine node step·c + offset. */
    Expr weight(Level level, int axis, int offset) {
        if (step == 1) {
            return offset == 0 ? Expr.ONE : Expr.ZERO;
        }
        Buffer table =
                level.type == NumberType.FLOAT ? level.device.constant(narrowWeights) : level.device.constant(weights);
        return table.along(axis).offset((offset + 1) * centres.length).get();
    }
}
