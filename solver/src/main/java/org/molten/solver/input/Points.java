package org.molten.solver.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.molten.kernels.expr.Interval;
import org.tinfour.common.IQuadEdge;
import org.tinfour.common.Vertex;
import org.tinfour.interpolation.TriangularFacetInterpolator;
import org.tinfour.standard.IncrementalTin;

/** Makes a map of rows that each have a point and its value. The points may fill a grid, or be scattered in a plane. */
final class Points {
    /** Scattered points are resampled at this many nodes for each mean distance between them. */
    private static final int NODES_BETWEEN = 8;

    private static final int MOST_NODES = 1500;

    /** With up to this many points, each is a node, and so keeps its value exactly. */
    private static final int FEW = 500;

    private Points() {}

    /** {@code columns} has each coordinate, and then the values. Nothing, unless each node of a grid has one value. */
    static Optional<MapData> onGrid(double[][] columns, int axes) {
        List<double[]> nodes =
                Arrays.stream(columns, 0, axes).map(Points::distinct).toList();
        double[] given = columns[axes];
        double size = nodes.stream().mapToDouble(axis -> axis.length).reduce(1, (a, b) -> a * b);
        if (size > given.length || nodes.stream().anyMatch(axis -> axis.length < 2)) {
            return Optional.empty();
        }
        double[] values = new double[(int) size];
        Arrays.fill(values, Double.NaN);
        for (int row = 0; row < given.length; row++) {
            int index = 0;
            for (int axis = axes - 1; axis >= 0; axis--) {
                index = index * nodes.get(axis).length + Arrays.binarySearch(nodes.get(axis), columns[axis][row] + 0.0);
            }
            if (!Double.isNaN(values[index]) && values[index] != given[row]) {
                return Optional.empty();
            }
            values[index] = given[row];
        }
        return Arrays.stream(values).anyMatch(Double::isNaN)
                ? Optional.empty()
                : Optional.of(new MapData(nodes, values));
    }

    private static double[] distinct(double[] values) {
        return Arrays.stream(values).map(x -> x + 0.0).sorted().distinct().toArray();
    }

    /** Linear on the triangles of Delaunay. Outside them it holds the value of the nearest edge, out to the domain's ends if those are within two mean distances. */
    static MapData scattered(DataFile file, double[][] columns, List<Interval> domain) {
        Map<List<Double>, Double> points = new LinkedHashMap<>();
        for (int row = 0; row < columns[0].length; row++) {
            List<Double> point = List.of(columns[0][row] + 0.0, columns[1][row] + 0.0);
            if (points.getOrDefault(point, columns[2][row]) != columns[2][row]) {
                throw file.error("has two values at " + point + "; keep one, or choose other columns");
            }
            points.put(point, columns[2][row]);
        }
        double[] values = points.values().stream().mapToDouble(value -> value).toArray();
        List<double[]> nodes = List.of(nodes(columns[0], domain.get(0)), nodes(columns[1], domain.get(1)));
        // The library's tolerances assume distances of about 1, and coordinates that are not large against them.
        double[] origin = {nodes.get(0)[0], nodes.get(1)[0]};
        double unit = Math.sqrt(nodes.stream()
                        .mapToDouble(axis -> axis[axis.length - 1] - axis[0])
                        .reduce(1, (a, b) -> a * b)
                / values.length);
        List<Vertex> vertices = new ArrayList<>();
        points.keySet()
                .forEach(point -> vertices.add(new Vertex(
                        (point.get(0) - origin[0]) / unit, (point.get(1) - origin[1]) / unit, 0, vertices.size())));
        IncrementalTin triangles = new IncrementalTin(1);
        if (!(unit > 0 && Double.isFinite(unit)) || !triangles.add(vertices, null)) {
            throw file.error("has all its points on one line; a map needs points that span an area");
        }
        TriangularFacetInterpolator linear = new TriangularFacetInterpolator(triangles);
        List<IQuadEdge> hull = triangles.getPerimeter();
        return MapData.sorted(nodes, index -> {
            double x = (nodes.get(0)[index[0]] - origin[0]) / unit;
            double y = (nodes.get(1)[index[1]] - origin[1]) / unit;
            double inside = linear.interpolate(x, y, vertex -> values[vertex.getIndex()]);
            return Double.isNaN(inside) ? nearest(hull, x, y, values) : inside;
        });
    }

    private static double[] nodes(double[] places, Interval domain) {
        double[] own = distinct(places);
        double first = own[0];
        double last = own[own.length - 1];
        double reach = 2 * (last - first) / Math.sqrt(places.length);
        double low = domain.low() >= first - reach ? Math.min(first, domain.low()) : first;
        double high = domain.high() <= last + reach ? Math.max(last, domain.high()) : last;
        int cells = (int) Math.min(MOST_NODES, Math.max(FEW / 2.0, NODES_BETWEEN * Math.sqrt(places.length)));
        return distinct(DoubleStream.concat(
                        IntStream.rangeClosed(0, cells)
                                .mapToDouble(k -> k == cells ? high : low + (high - low) * k / cells),
                        own.length <= FEW ? Arrays.stream(own) : DoubleStream.empty())
                .toArray());
    }

    private static double nearest(List<IQuadEdge> hull, double x, double y, double[] values) {
        double least = Double.POSITIVE_INFINITY;
        double value = Double.NaN;
        for (IQuadEdge edge : hull) {
            Vertex a = edge.getA();
            Vertex b = edge.getB();
            double dx = b.getX() - a.getX();
            double dy = b.getY() - a.getY();
            double share = Math.max(0, Math.min(1, ((x - a.getX()) * dx + (y - a.getY()) * dy) / (dx * dx + dy * dy)));
            double square = Math.pow(a.getX() + share * dx - x, 2) + Math.pow(a.getY() + share * dy - y, 2);
            if (square < least) {
                least = square;
                value = values[a.getIndex()] + share * (values[b.getIndex()] - values[a.getIndex()]);
            }
        }
        return value;
    }
}
