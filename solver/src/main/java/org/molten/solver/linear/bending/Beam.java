package org.molten.solver.linear.bending;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Weights;

/**
 * One axis of a level, with the symmetric differences for ∂⁴ and -∂² along it: the gradients of ½∫u_xx² and ½∫u_x², over each
 * node's volume. An end may hold the value at zero, and may hold the slope; all else there follows from those integrals.
 */
final class Beam {
    static final int REACH = 2;

    final Axis axis;

    /** The weight of node i + offset in row i is at (offset + REACH)·size + i. */
    final double[] bending;

    final double[] stretching;

    /** 0 at a node whose value is held, and otherwise 1. */
    final double[] free;

    private final double[] volumes;
    private final List<List<Integer>> supports;

    /** {@code supports} has the orders of the conditions at each end. With none, or with the first derivative, the slope is held. */
    Beam(Axis axis, IntToDoubleFunction share, List<List<Integer>> supports) {
        this.axis = axis;
        this.supports = supports;
        int n = axis.size();
        volumes = IntStream.range(0, n)
                .mapToDouble(i -> share.applyAsDouble(i) * axis.length())
                .toArray();
        free = IntStream.range(0, n)
                .mapToDouble(i -> isEnd(i) && supports.get(Integer.signum(i)).contains(0) ? 0 : 1)
                .toArray();
        bending = new double[(2 * REACH + 1) * n];
        stretching = new double[bending.length];
        for (int i = 0; i < n; i++) {
            double before = at(i) - at(i - 1);
            double after = at(i + 1) - at(i);
            if (axis.periodic() || i < n - 1) {
                addSquare(stretching, i, after, -1 / after, 1 / after);
            }
            if (!isEnd(i)) {
                double width = (before + after) / 2;
                addSquare(bending, i - 1, width, 1 / (before * width), -2 / (before * after), 1 / (after * width));
            } else if (holdsSlope(Integer.signum(i))) {
                addSquare(bending, Math.min(i, n - 2), after / 2, -2 / (after * after), 2 / (after * after));
            }
        }
    }

    private boolean isEnd(int node) {
        return !axis.periodic() && (node == 0 || node == axis.size() - 1);
    }

    private boolean holdsSlope(int end) {
        return supports.get(end).isEmpty() || supports.get(end).contains(1);
    }

    /** The node that stands for an index beyond an end: in the next period, or in the mirror. */
    int node(int index) {
        int last = axis.size() - 1;
        return axis.periodic() ? Math.floorMod(index, axis.size()) : last - Math.abs(last - Math.abs(index));
    }

    private double at(int index) {
        if (axis.periodic() || index == node(index)) {
            return axis.position(index, false);
        }
        return 2 * axis.nodes()[index < 0 ? 0 : axis.size() - 1] - axis.nodes()[node(index)];
    }

    /** Adds the gradient of ½·weight·(Σ difference[k]·u[first + k])². */
    private void addSquare(double[] table, int first, double weight, double... difference) {
        for (int row = 0; row < difference.length; row++) {
            int node = node(first + row);
            for (int column = 0; column < difference.length; column++) {
                table[(column - row + REACH) * axis.size() + node] +=
                        weight * difference[row] * difference[column] / volumes[node];
            }
        }
    }

    /** A row of a table, applied to a function of the coordinate. */
    double apply(double[] table, int row, DoubleUnaryOperator function) {
        return IntStream.rangeClosed(-REACH, REACH)
                .mapToDouble(offset ->
                        table[(offset + REACH) * axis.size() + row] * function.applyAsDouble(at(row + offset)))
                .sum();
    }

    int cells() {
        return axis.periodic() ? axis.size() : axis.size() - 1;
    }

    double spacing() {
        return axis.length() / cells();
    }

    /** The same axis with half the cells, rounded up. Its nodes need not be among these, so no cell is left much shorter than the rest. */
    Beam halved() {
        int count = (cells() + 1) / 2;
        double[] nodes = new double[axis.periodic() ? count : count + 1];
        for (int c = 0; c < nodes.length; c++) {
            double place = (double) c * cells() / count;
            int left = (int) place;
            nodes[c] = at(left) + (place - left) * (at(left + 1) - at(left));
        }
        Axis coarse = new Axis(Axis.Spacing.STRETCHED, nodes, new double[0], axis.periodic(), axis.length());
        return new Beam(coarse, coarse::share, supports);
    }

    /**
     * Interpolation from a coarser beam through an even number of points. With {@code held}, it keeps to what the ends hold.
     * Fourth derivatives need four points, and coefficients two, which keep them positive.
     */
    AxisMap interpolation(Beam coarse, int points, boolean held) {
        AxisMap map = new AxisMap(axis.size());
        int last = coarse.axis.size() - 1;
        for (int i = 0; i < axis.size(); i++) {
            int first = (int) Math.min(coarse.cells() - 1L, (long) i * coarse.cells() / cells()) + 1 - points / 2;
            if (!axis.periodic()) {
                first = Math.max(holdsSlope(0) ? -1 : 0, Math.min(last + (holdsSlope(1) ? 2 : 1) - points, first));
            }
            int start = first;
            double own = at(i);
            double[] weights = Weights.lagrange(
                    IntStream.range(0, points)
                            .mapToDouble(k -> (coarse.at(start + k) - own) / spacing())
                            .toArray(),
                    0);
            for (int k = 0; k < points; k++) {
                int source = coarse.node(first + k);
                map.add(i, source, weights[k] * (held ? free[i] * coarse.free[source] : 1));
            }
        }
        return map;
    }

    /** The transpose of an interpolation, for values that are each per unit of volume. */
    AxisMap restriction(Beam coarse, AxisMap interpolation) {
        AxisMap map = new AxisMap(coarse.axis.size());
        for (int i = 0; i < axis.size(); i++) {
            int source = i;
            interpolation
                    .row(i)
                    .forEach((c, weight) -> map.add(c, source, weight * volumes[source] / coarse.volumes[c]));
        }
        return map;
    }
}
