package org.molten.discretizations.grid;

import static java.util.Objects.requireNonNull;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Geometry;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Measure;
import org.molten.kernels.Box;
import org.molten.kernels.expr.Expr;

/**
 * Interpolates, differentiates and averages values at a grid's nodes, on the host, to the grid's order.
 * A node's weight in an integral is the product of its control volumes and its {@code occupancy}, which is 1 except where
 * the conductivity jumps.
 */
public record GridFunctions(
        Grid grid, int order, List<ControlVolumes> volumes, Optional<Tabulated> occupancy, Profile profile) {
    /** How a component varies across a cut cell. */
    public interface Profile {
        /** The share that the node at a cell's end has in the value at a point, if that is not in proportion to the distance. */
        OptionalDouble upperShare(int component, int axis, int cell, double[] point);
    }

    /** For smooth values. */
    public GridFunctions(Grid grid, int order) {
        this(
                grid,
                order,
                IntStream.range(0, Box.AXES)
                        .mapToObj(axis -> new ControlVolumes(grid.axis(axis), order, order, new BitSet()))
                        .toList(),
                Optional.empty(),
                (component, axis, cell, point) -> OptionalDouble.empty());
    }

    /** The value at a point, which has one coordinate for each axis, of the values from {@code start} on. */
    public double interpolate(double[] values, int start, double... point) {
        Field field = new Field(grid, values, start);
        return interpolate(field::at, field.component(), point);
    }

    /** The same for a component's values by node. */
    public double interpolate(IntToDoubleFunction values, int component, double... point) {
        Row[] windows = new Row[point.length];
        Arrays.setAll(windows, axis -> interpolation(component, axis, point));
        return interpolate(values, 0, windows, point.length - 1);
    }

    /** The values from {@code start} on, at the nodes of the block of another grid over the same domain. */
    public double[] onGrid(double[] values, int start, Grid other) {
        Field field = new Field(grid, values, start);
        Box wanted = other.block().box();
        Row[][] rows = new Row[grid.dimensions()][];
        Box read = wanted;
        for (int axis = 0; axis < rows.length; axis++) {
            int along = axis;
            double[] point = grid.point(
                    grid.layout().index(Layout.eachAxis(each -> grid.axis(each).size() / 2)));
            rows[axis] = Arrays.stream(other.axis(axis).nodes(), wanted.from(axis), wanted.to(axis))
                    .mapToObj(x -> {
                        point[along] = x;
                        return interpolation(field.component(), along, point);
                    })
                    .toArray(Row[]::new);
            read = read.with(
                    axis,
                    Arrays.stream(rows[axis]).mapToInt(Row::first).min().orElseThrow(),
                    Arrays.stream(rows[axis]).mapToInt(Row::end).max().orElseThrow());
        }
        Layout from = Layout.of(read);
        Patch patch = field.over(read);
        DoubleBuffer sources = DoubleBuffer.allocate(from.length());
        Layout.forEachPoint(read, (i, j, k) -> sources.put(patch.at(i, j, k)));
        double[] result = sources.array();
        for (int axis = 0; axis < rows.length; axis++) {
            Layout to = Layout.of(from.box().with(axis, wanted.from(axis), wanted.to(axis)));
            result = along(axis, rows[axis], result, from, to);
            from = to;
        }
        return result;
    }

    private static double[] along(int axis, Row[] rows, double[] source, Layout from, Layout to) {
        double[] target = new double[to.length()];
        to.forEach(to.box().layer(axis, to.box().from(axis)), first -> {
            int[] point = to.point(first);
            point[axis] = 0;
            int line = from.index(point);
            for (int k = 0; k < rows.length; k++) {
                target[first + k * to.stride(axis)] = rows[k].apply(node -> source[line + node * from.stride(axis)]);
            }
        });
        return target;
    }

    /** Interpolates along one axis, and within that along those before it. */
    private double interpolate(IntToDoubleFunction values, int index, Row[] windows, int axis) {
        return axis < 0
                ? values.applyAsDouble(index)
                : windows[axis].apply(node -> interpolate(
                        values,
                        grid.layout()
                                .movedTo(
                                        index,
                                        axis,
                                        Math.floorMod(node, grid.axis(axis).size())),
                        windows,
                        axis - 1));
    }

    private Row interpolation(int component, int along, double[] point) {
        Axis axis = grid.axis(along);
        double x = point[along];
        if (axis.spacing() == Axis.Spacing.CHEBYSHEV) {
            return new Row(0, Weights.chebyshevInterpolation(axis, x));
        }
        int cell = axis.cellAt(x);
        boolean cut = volumes.get(along).isCut(cell, cell + 1);
        OptionalDouble share = cut ? profile.upperShare(component, along, cell, point) : OptionalDouble.empty();
        if (share.isPresent()) {
            return new Row(cell, new double[] {1 - share.getAsDouble(), share.getAsDouble()});
        }
        int first = cell;
        int last = cell + 1;
        for (int turn = 0; turn < 2 * order && !cut && last - first + 1 < Math.min(order, axis.size()); turn++) {
            int next = turn % 2 == 0 ? first - 1 : last;
            if ((axis.periodic() || (next >= 0 && next < axis.faces().length))
                    && !volumes.get(along).isCut(next, next + 1)) {
                first = Math.min(first, next);
                last = Math.max(last, next + 1);
            }
        }
        return new Row(
                first,
                Weights.lagrange(
                        Row.over(first, last + 1, node -> axis.position(node, false) - x)
                                .weights(),
                        0));
    }

    /** The derivative at any node of the block, of the values from {@code start} on. */
    public IntToDoubleFunction derivative(double[] values, int start, int axis) {
        return derivative(new Field(grid, values, start).around(each -> each == axis ? order : 0), axis);
    }

    /** The derivative of values by node. It reads up to {@code order} nodes away. */
    public IntToDoubleFunction derivative(IntToDoubleFunction values, int axis) {
        boolean spectral = grid.axis(axis).spacing() == Axis.Spacing.CHEBYSHEV;
        Differencing rule = spectral
                ? Differencing.SPECTRAL
                : new Differencing(order, Differencing.Closure.FULL, volumes.get(axis));
        Stencil stencil = new Stencil(Stencil.Kind.nodal(axis, 1), grid.axis(axis), rule);
        Layout layout = grid.layout();
        int stride = layout.stride(axis);
        return node -> {
            int position = layout.position(node, axis);
            return stencil.apply(values, node - position * stride, stride, position);
        };
    }

    /** The weight of each node along an axis in a component's value at a point. */
    private double[] interpolationWeights(int component, int axis, double[] point) {
        Row window = interpolation(component, axis, point);
        double[] weights = new double[grid.axis(axis).size()];
        for (int node = window.first(); node < window.end(); node++) {
            weights[Math.floorMod(node, weights.length)] += window.at(node);
        }
        return weights;
    }

    /** The weight of each node along an axis in the mean. */
    public double[] quadratureWeights(int axis) {
        double length = axis < grid.dimensions() ? grid.axis(axis).length() : 1;
        double[] weights = Row.over(
                        0,
                        grid.axis(axis).size(),
                        node -> volumes.get(axis).size(node)
                                / length
                                * (axis == 0
                                        ? grid.geometry().volume(grid.axis(0).nodes()[node])
                                        : 1))
                .weights();
        double whole = axis == 0 && grid.geometry().power() > 0 ? extent(0) / length : 1;
        return Arrays.stream(weights).map(weight -> weight / whole).toArray();
    }

    /** What an axis multiplies the domain's volume by. */
    private double extent(int axis) {
        Axis along = grid.axis(axis);
        Geometry geometry = grid.geometry();
        return axis > 0 || geometry.power() == 0
                ? along.length()
                : (along.end() * geometry.volume(along.end()) - along.start() * geometry.volume(along.start()))
                        / (geometry.power() + 1);
    }

    /** A mean, an integral or a point value as a sum over the nodes, of a term that is given there. */
    public Expr sum(Measure measure, Expr term) {
        boolean probe = measure.kind() == Measure.Kind.PROBE;
        int component = Calculus.jets(measure.term()).stream()
                .mapToInt(Jet::component)
                .findFirst()
                .orElse(0);
        Expr weight = Expr.ONE;
        for (int axis = 0; axis < grid.dimensions(); axis++) {
            boolean across = measure.surface() instanceof Side side && side.axis() == axis;
            double[] weights = probe
                    ? interpolationWeights(
                            component,
                            axis,
                            measure.point().stream().mapToDouble(x -> x).toArray())
                    : across ? new double[grid.axis(axis).size()] : quadratureWeights(axis);
            double factor = measure.kind() == Measure.Kind.INTEGRAL ? extent(axis) : 1;
            if (across) {
                int wall = ((Side) requireNonNull(measure.surface())).position(grid, 0);
                weights[wall] = 1;
                factor = measure.kind() == Measure.Kind.INTEGRAL && axis == 0
                        ? grid.geometry()
                                .volume(
                                        wall == 0
                                                ? grid.axis(0).start()
                                                : grid.axis(0).end())
                        : 1;
                // A side of constant angle is flat, so the r of the volume is taken out again.
                weight = measure.kind() == Measure.Kind.INTEGRAL
                        ? weight.over(grid.geometry().stride(axis))
                        : weight;
            }
            weight = weight.times(Tabulated.along(axis, weights).expr()).times(factor);
        }
        // Where the weight is 0, the term may have no value.
        return new Measure(Measure.Kind.SUM, weight.select(weight.times(term), Expr.ZERO), List.of(), null).expr();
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
                own[k] = across
                        * weights[0][first[0]]
                        * (occupancy.isPresent() ? occupancy.get().at(first) : 1);
                first[0]++;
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
                sum += own[k] * values[start + segment.place() + k];
            }
            total.accept(sum);
        });
        return grid.ranks().sum(total.getSum());
    }

    /** The integral over the domain, or with no axis the value itself. */
    public double integral(double[] values, int start) {
        return IntStream.range(0, grid.dimensions())
                .mapToDouble(this::extent)
                .reduce(mean(values, start), (a, b) -> a * b);
    }
}
