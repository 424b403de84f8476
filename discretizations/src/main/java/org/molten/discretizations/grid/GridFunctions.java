package org.molten.discretizations.grid;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** Interpolates, differentiates and averages values at a grid's nodes, on the host, to the grid's order. */
public record GridFunctions(Grid grid, int order) {
    private record Interpolation(int first, double[] weights) {}

    public double interpolate(double[] values, double x, double y) {
        Interpolation across = interpolation(grid.x(), x);
        Interpolation up = interpolation(grid.y(), y);
        double sum = 0;
        for (int b = 0; b < up.weights.length; b++) {
            int line = grid.nx() * Math.floorMod(up.first + b, grid.ny());
            for (int a = 0; a < across.weights.length; a++) {
                sum += up.weights[b] * across.weights[a] * values[line + Math.floorMod(across.first + a, grid.nx())];
            }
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

    public double[] derivative(double[] values, int axis) {
        double[] result = new double[values.length];
        Arrays.setAll(result, derivative(values, 0, axis));
        return result;
    }

    /** The derivative at any node, of the values from {@code start} on. */
    public IntToDoubleFunction derivative(double[] values, int start, int axis) {
        boolean spectral = grid.axis(axis).spacing() == Axis.Spacing.CHEBYSHEV;
        Differencing rule = spectral ? Differencing.SPECTRAL : new Differencing(order, Differencing.Closure.FULL);
        Stencil stencil = new Stencil(Stencil.Kind.nodal(axis, 1), grid.axis(axis), rule);
        int nx = grid.nx();
        return node -> axis == 0
                ? stencil.apply(values, start + node - node % nx, 1, node % nx)
                : stencil.apply(values, start + node % nx, nx, node / nx);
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

    /** The mean over the domain. */
    public double mean(double[] values) {
        double[] across = quadratureWeights(0);
        double[] up = quadratureWeights(1);
        double sum = 0;
        for (int node = 0; node < values.length; node++) {
            sum += across[node % grid.nx()] * up[node / grid.nx()] * values[node];
        }
        return sum;
    }
}
