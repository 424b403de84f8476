package org.molten.discretizations.grid;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.molten.kernels.Box;

/** Interpolates, differentiates and averages values at a grid's nodes, on the host, to the grid's order. */
public record GridFunctions(Grid grid, int order) {
    private record Interpolation(int first, double[] weights) {}

    /** The value at a point, which has one coordinate for each axis, of the values from {@code start} on. */
    public double interpolate(double[] values, int start, double... point) {
        Interpolation[] windows = new Interpolation[point.length];
        Arrays.setAll(windows, axis -> interpolation(grid.axis(axis), point[axis]));
        return interpolate(values, start, windows, point.length - 1);
    }

    /** Interpolates along one axis, and within that along those before it. */
    private double interpolate(double[] values, int index, Interpolation[] windows, int axis) {
        if (axis < 0) {
            return values[index];
        }
        double sum = 0;
        for (int k = 0; k < windows[axis].weights.length; k++) {
            int position =
                    Math.floorMod(windows[axis].first + k, grid.axis(axis).size());
            sum += windows[axis].weights[k]
                    * interpolate(values, grid.layout().movedTo(index, axis, position), windows, axis - 1);
        }
        return sum;
    }

    private Interpolation interpolation(Axis axis, double x) {
        if (axis.spacing() == Axis.Spacing.CHEBYSHEV) {
            return new Interpolation(0, Weights.chebyshevInterpolation(axis, x));
        }
        int count = Math.min(order, axis.size());
        int found = Arrays.binarySearch(axis.nodes(), x);
        int centred = (found >= 0 ? found : -found - 2) + 1 - count / 2;
        int first = axis.periodic() ? centred : Math.max(0, Math.min(centred, axis.size() - count));
        double[] points = new double[count];
        Arrays.setAll(points, k -> axis.position(first + k, false) - x);
        return new Interpolation(first, Weights.lagrange(points, 0));
    }

    /** The derivative at any node, of the values from {@code start} on. */
    public IntToDoubleFunction derivative(double[] values, int start, int axis) {
        boolean spectral = grid.axis(axis).spacing() == Axis.Spacing.CHEBYSHEV;
        Differencing rule = spectral ? Differencing.SPECTRAL : new Differencing(order, Differencing.Closure.FULL);
        Stencil stencil = new Stencil(Stencil.Kind.nodal(axis, 1), grid.axis(axis), rule);
        Layout layout = grid.layout();
        int stride = layout.stride(axis);
        return node -> {
            int position = layout.position(node, axis);
            return stencil.apply(values, start + node - position * stride, stride, position);
        };
    }

    /** The weight of each node along an axis in the value at a coordinate. */
    public double[] interpolationWeights(int axis, double x) {
        Interpolation window = interpolation(grid.axis(axis), x);
        double[] weights = new double[grid.axis(axis).size()];
        for (int k = 0; k < window.weights.length; k++) {
            weights[Math.floorMod(window.first + k, weights.length)] += window.weights[k];
        }
        return weights;
    }

    /** The weight of each node along an axis in the mean. */
    public double[] quadratureWeights(int axis) {
        return Weights.quadrature(grid.axis(axis));
    }

    /** The weight of each node in the mean, segment by segment. */
    public Function<Grid.Segment, double[]> meanWeights() {
        double[][] weights =
                IntStream.range(0, Box.AXES).mapToObj(this::quadratureWeights).toArray(double[][]::new);
        return segment -> {
            int[] first = grid.layout().point(segment.first());
            double across = weights[1][first[1]] * weights[2][first[2]];
            double[] own = new double[segment.points().length];
            for (int k = 0; k < own.length; k++) {
                own[k] = across * weights[0][first[0] + k];
            }
            return own;
        };
    }

    /** The mean over the domain of the values from {@code start} on. */
    public double mean(double[] values, int start) {
        Function<Grid.Segment, double[]> weights = meanWeights();
        DoubleSummaryStatistics total = new DoubleSummaryStatistics();
        grid.forEachSegment(segment -> {
            double[] own = weights.apply(segment);
            double sum = 0;
            for (int k = 0; k < own.length; k++) {
                sum += own[k] * values[start + segment.first() + k];
            }
            total.accept(sum);
        });
        return total.getSum();
    }

    /** The integral over the domain, or with no axis the value itself. */
    public double integral(double[] values, int start) {
        return grid.axes().stream().mapToDouble(Axis::length).reduce(mean(values, start), (a, b) -> a * b);
    }
}
