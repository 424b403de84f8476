package org.molten.discretizations.grid;

import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Geometry;
import org.molten.discretizations.language.Measure;
import org.molten.discretizations.language.Noise;
import org.molten.discretizations.language.Parameter;
import org.molten.kernels.Box;
import org.molten.kernels.Ranks;
import org.molten.kernels.expr.Evaluator;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/**
 * A tensor-product grid of up to three axes. A node is named by its index in the grid's {@link #layout}. If ranks
 * share the grid, each keeps values for its own {@link #block} alone, where a node has a place. Kernels' points are always those of the whole grid.
 */
public final class Grid {
    private static final int SAMPLED_AT_ONCE = 256;

    private final List<Axis> axes;
    private final Layout layout;
    private final Geometry geometry;
    private final Partition partition;
    private final Layout block;

    public Grid(List<Axis> axes) {
        this(axes, Geometry.cartesian(axes.size()));
    }

    public Grid(List<Axis> axes, Geometry geometry) {
        this(
                axes,
                geometry,
                Partition.whole(Box.of(axes.stream().mapToInt(Axis::size).toArray())));
    }

    private Grid(List<Axis> axes, Geometry geometry, Partition partition) {
        this.geometry = geometry;
        this.axes = List.copyOf(axes);
        this.partition = partition;
        layout = Layout.of(Box.of(shape()));
        block = Layout.of(partition.own());
    }

    public Grid sharedAs(Partition chosen) {
        return new Grid(axes, geometry, chosen);
    }

    public Partition partition() {
        return partition;
    }

    public Ranks ranks() {
        return partition.ranks();
    }

    public boolean isShared() {
        return ranks().size() > 1;
    }

    /** Whether ranks meet along an axis. */
    public boolean isCut(int axis) {
        return partition.parts(axis) > 1;
    }

    /** Whether a block may have neighbours along an axis: other ranks', or itself in another period. */
    public boolean hasNeighbours(int axis) {
        return isCut(axis) || axis(axis).periodic();
    }

    /** The layout of this rank's part of the solution, and of every vector that a solver sees. It has no ghosts. */
    public Layout block() {
        return block;
    }

    /** The part of a box that is this rank's. */
    public Box own(Box box) {
        return box.within(block.box());
    }

    /** The index in the whole grid of the entry at a place of the block. */
    public int indexAt(int place) {
        return isShared() ? layout.indexOf(place, block) : place;
    }

    /** The place in the block of an entry of the whole grid, or -1 if it is another rank's. */
    public int placeOf(int index) {
        return !isShared() ? index : block.box().contains(layout.point(index)) ? block.indexOf(index, layout) : -1;
    }

    /** The block as a grid by itself, for solvers that see nothing beyond it. */
    public Grid blockAlone() {
        return !isShared()
                ? this
                : new Grid(IntStream.range(0, dimensions())
                        .mapToObj(axis -> isCut(axis)
                                ? axis(axis)
                                        .part(
                                                block.box().from(axis),
                                                block.box().to(axis))
                                : axis(axis))
                        .toList());
    }

    /** An axis that the grid lacks has one node. */
    public Axis axis(int axis) {
        return axis < axes.size() ? axes.get(axis) : Axis.ABSENT;
    }

    public Geometry geometry() {
        return geometry;
    }

    public List<Axis> axes() {
        return axes;
    }

    public int dimensions() {
        return axes.size();
    }

    /** The number of nodes along each of its axes. */
    public int[] shape() {
        return axes.stream().mapToInt(Axis::size).toArray();
    }

    /** The number of nodes. */
    public int size() {
        return layout.length();
    }

    /** Numbers the nodes of the whole grid. */
    public Layout layout() {
        return layout;
    }

    public Box box() {
        return layout.box();
    }

    public boolean isSpectral() {
        return axis(0).spacing() == Axis.Spacing.CHEBYSHEV;
    }

    /** A node's place, for messages: empty, or " at x = …". */
    public String describe(int node) {
        StringJoiner text = new StringJoiner(", ", " at ", "").setEmptyValue("");
        for (int axis = 0; axis < dimensions(); axis++) {
            Coordinate variable = Coordinate.axis(axis);
            text.add(geometry.axes().get(axis) + " = " + (float) coordinate(variable, node, 0));
        }
        return text.toString();
    }

    /** The value of a coordinate at a node and a time. */
    public double coordinate(Coordinate variable, int node, double t) {
        return variable == Coordinate.T ? t : axis(variable.index()).nodes()[layout.position(node, variable.index())];
    }

    /** The value of a known symbol at a node and a time. One that is concentrated on a wall or a point counts as 0. */
    public double known(Object symbol, int node, double t) {
        if (symbol instanceof Tabulated table) {
            return table.at(layout.point(node));
        }
        if (symbol instanceof Moving moving) {
            return moving.at(t).at(layout.point(node));
        }
        if (symbol instanceof Noise noise) {
            return noise.at(node);
        }
        if (symbol instanceof Parameter parameter) {
            return parameter.first();
        }
        if (symbol instanceof Parameter.Live live) {
            return live.value().get();
        }
        return symbol instanceof Coordinate variable ? coordinate(variable, node, t) : 0;
    }

    /** An expression with each measure replaced by what it would be if its term were the same everywhere: a guess at its size and its sign. */
    public Expr localised(Expr expr) {
        return Graphs.substitute(
                Calculus.expand(expr),
                Measure.class,
                measure -> localised(measure.term())
                        .times(
                                measure.kind() != Measure.Kind.INTEGRAL
                                        ? 1
                                        : IntStream.range(0, dimensions())
                                                .filter(axis -> !(measure.surface() instanceof Side side
                                                        && axis == side.axis()))
                                                .mapToDouble(axis -> axis(axis).length())
                                                .reduce(geometry.volume(axis(0).end()), (a, b) -> a * b)));
    }

    /** A node's coordinate along each of the grid's axes. */
    public double[] point(int node) {
        double[] point = new double[dimensions()];
        Arrays.setAll(point, axis -> coordinate(Coordinate.axis(axis), node, 0));
        return point;
    }

    /** A short run of nodes along x, from node number {@code first} on, which has this {@code place} in the block. */
    public record Segment(int first, int place, double[] points) {}

    /** Visits the block's nodes. Segments beside each other follow each other and share their points, so that factors in x can be kept. */
    public void forEachSegment(Consumer<Segment> visitor) {
        Box own = block.box();
        for (int from = own.from(0); from < own.to(0); from += SAMPLED_AT_ONCE) {
            double[] points = Arrays.copyOfRange(axis(0).nodes(), from, Math.min(own.to(0), from + SAMPLED_AT_ONCE));
            block.forEach(own.layer(0, from), place -> visitor.accept(new Segment(indexAt(place), place, points)));
        }
    }

    /** Gives a function of the coordinates on a segment. */
    public Function<Segment, double[]> sampler(Expr function, double t) {
        Evaluator evaluator = new Evaluator(function);
        if (!Graphs.symbols(function, Noise.class).isEmpty()) {
            return segment -> IntStream.range(segment.first, segment.first + segment.points.length)
                    .mapToDouble(node -> evaluator.at(symbol -> known(symbol, node, t)))
                    .toArray();
        }
        return segment -> evaluator.along(Coordinate.X, segment.points, symbol -> known(symbol, segment.first, t));
    }

    /** Writes a function of the coordinates at every node of the block, from index {@code start} on. */
    public void sample(Expr function, double t, double[] values, int start) {
        Function<Segment, double[]> sampler = sampler(function, t);
        forEachSegment(segment ->
                System.arraycopy(sampler.apply(segment), 0, values, start + segment.place, segment.points.length));
    }

    /** Whether a point has one coordinate for each axis, and lies in the domain. */
    public boolean contains(double[] point) {
        return point.length == dimensions()
                && IntStream.range(0, point.length).allMatch(axis -> axis(axis).contains(point[axis]));
    }

    /** The same nodes, as if finite differences had placed them. */
    public Grid withoutSpacing() {
        return new Grid(axes.stream()
                .map(axis ->
                        new Axis(Axis.Spacing.STRETCHED, axis.nodes(), axis.faces(), axis.periodic(), axis.length()))
                .toList());
    }
}
