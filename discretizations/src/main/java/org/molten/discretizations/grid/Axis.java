package org.molten.discretizations.grid;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * The nodes along one direction, and the faces between them: face i follows node i. A periodic axis leaves out its
 * last node, which is its first again. A direction that a problem lacks has one node.
 *
 * <p>A radius that starts at 0 has no node there, so that 1/r is finite at all of them: the first lies half a cell out, and {@code length}
 * counts from it. {@code pole} is then the power of r in a volume, and otherwise 0.
 *
 */
public record Axis(Spacing spacing, double[] nodes, double[] faces, boolean periodic, double length, int pole) {
    /** How nodes are placed. */
    public enum Spacing {
        UNIFORM,
        STRETCHED,
        CHEBYSHEV
    }

    public static final Axis ABSENT = new Axis(Spacing.UNIFORM, new double[1], new double[0], false, 0);

    public Axis(Spacing spacing, double[] nodes, double[] faces, boolean periodic, double length) {
        this(spacing, nodes, faces, periodic, length, 0);
    }

    /** A radius from 0, with the given map if it is stretched. */
    public static Axis fromPole(double end, int cells, int power, Optional<DoubleUnaryOperator> stretching) {
        DoubleUnaryOperator map = stretching.orElse(s -> s);
        double[] nodes = IntStream.rangeClosed(0, cells)
                .mapToDouble(i -> i == cells ? end : end * map.applyAsDouble((i + 0.5) / (cells + 0.5)))
                .toArray();
        double[] faces = IntStream.rangeClosed(1, cells)
                .mapToDouble(i -> end * map.applyAsDouble(i / (cells + 0.5)))
                .toArray();
        return new Axis(
                stretching.isPresent() ? Spacing.STRETCHED : Spacing.UNIFORM,
                nodes,
                faces,
                false,
                end - nodes[0],
                power);
    }

    /** Where the domain begins. */
    public double start() {
        return pole > 0 ? 0 : nodes[0];
    }

    public double end() {
        return nodes[0] + length;
    }

    public static Axis uniform(double start, double end, int cells, boolean periodic) {
        return mapped(Spacing.UNIFORM, start, end, cells, periodic, s -> s);
    }

    public static Axis stretched(double start, double end, int cells, boolean periodic, DoubleUnaryOperator map) {
        return mapped(Spacing.STRETCHED, start, end, cells, periodic, map);
    }

    public static Axis chebyshev(double start, double end, int points) {
        return mapped(Spacing.CHEBYSHEV, start, end, points - 1, false, s -> (1 + Math.sin(Math.PI * (s - 0.5))) / 2);
    }

    private static Axis mapped(
            Spacing spacing, double start, double end, int cells, boolean periodic, DoubleUnaryOperator map) {
        double[] nodes = new double[periodic ? cells : cells + 1];
        double[] faces = new double[cells];
        Arrays.setAll(
                nodes,
                i -> i == 0 ? start : i == cells ? end : start + (end - start) * map.applyAsDouble((double) i / cells));
        Arrays.setAll(faces, i -> start + (end - start) * map.applyAsDouble((i + 0.5) / cells));
        return new Axis(spacing, nodes, faces, periodic, end - start);
    }

    /** Some of its nodes, as an axis with walls. */
    Axis part(int from, int to) {
        return new Axis(
                spacing,
                Arrays.copyOfRange(nodes, from, to),
                Arrays.copyOfRange(faces, from, to - 1),
                false,
                nodes[to - 1] - nodes[from]);
    }

    public int size() {
        return nodes.length;
    }

    /** Whether a coordinate lies on the axis, to within rounding. */
    public boolean contains(double x) {
        return x >= start() - 1e-12 * length && x <= end() + 1e-12 * length;
    }

    public double[] points(boolean onFaces) {
        return onFaces ? faces : nodes;
    }

    /** The coordinate of a node or face; on a periodic axis the index may lie in another period. */
    public double position(int index, boolean onFaces) {
        double[] points = points(onFaces);
        return points[Math.floorMod(index, points.length)] + length * Math.floorDiv(index, points.length);
    }

    /** The share of the axis that is nearer to a node than to its neighbours. */
    public double share(int node) {
        if (length == 0) {
            return 1;
        }
        int before = periodic ? node - 1 : Math.max(0, node - 1);
        int after = periodic ? node + 1 : Math.min(size() - 1, node + 1);
        return (position(after, false) - position(before, false)) / (2 * length);
    }

    /** The cell that a coordinate lies in, or the nearest. */
    public int cellAt(double x) {
        int found = Arrays.binarySearch(nodes, x);
        return Math.max(0, Math.min(faces.length - 1, found >= 0 ? found : -found - 2));
    }
}
