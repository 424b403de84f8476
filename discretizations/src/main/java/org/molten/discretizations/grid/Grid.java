package org.molten.discretizations.grid;

import java.util.Arrays;
import java.util.StringJoiner;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.molten.discretizations.language.Coordinate;
import org.molten.kernels.expr.Evaluator;
import org.molten.kernels.expr.Expr;

/** A tensor-product grid. Component c of the solution at node (i, j) has the index {@code c·size + j·nx + i}. */
public record Grid(Axis x, Axis y) {
    private static final int SAMPLED_AT_ONCE = 256;

    public Axis axis(int axis) {
        return axis == 0 ? x : y;
    }

    public int dimensions() {
        return y.size() > 1 ? 2 : x.size() > 1 ? 1 : 0;
    }

    public int nx() {
        return x.size();
    }

    public int ny() {
        return y.size();
    }

    public int size() {
        return nx() * ny();
    }

    /** A node's place, for messages: empty, or " at x = …". */
    public String describe(int node) {
        StringJoiner text = new StringJoiner(", ", " at ", "").setEmptyValue("");
        for (int axis = 0; axis < dimensions(); axis++) {
            double position = axis(axis).nodes()[axis == 0 ? node % nx() : node / nx()];
            text.add(Coordinate.axis(axis).letter() + " = " + (float) position);
        }
        return text.toString();
    }

    /** The value of a coordinate at a node and a time. */
    public double coordinate(Coordinate variable, int node, double t) {
        return switch (variable) {
            case X -> x.nodes()[node % nx()];
            case Y -> y.nodes()[node / nx()];
            case T -> t;
        };
    }

    /** A short run of nodes along x, from node number {@code first} on. */
    public record Segment(int first, double[] points) {}

    /** Visits all nodes. Segments above each other follow each other and share their points, so that factors in x can be kept. */
    public void forEachSegment(Consumer<Segment> visitor) {
        for (int from = 0; from < nx(); from += SAMPLED_AT_ONCE) {
            double[] points = Arrays.copyOfRange(x.nodes(), from, Math.min(nx(), from + SAMPLED_AT_ONCE));
            for (int j = 0; j < ny(); j++) {
                visitor.accept(new Segment(j * nx() + from, points));
            }
        }
    }

    /** Gives a function of x, y and t on a segment. */
    public Function<Segment, double[]> sampler(Expr function, double t) {
        Evaluator evaluator = new Evaluator(function);
        return segment -> evaluator.along(
                Coordinate.X, segment.points, symbol -> coordinate((Coordinate) symbol, segment.first, t));
    }

    /** A function of x, y and t at every node. */
    public double[] sample(Expr function, double t) {
        double[] values = new double[size()];
        if (!function.is(0)) {
            Function<Segment, double[]> sampler = sampler(function, t);
            forEachSegment(segment ->
                    System.arraycopy(sampler.apply(segment), 0, values, segment.first, segment.points.length));
        }
        return values;
    }

    /** Whether a point has one coordinate for each axis, and lies in the domain. */
    public boolean contains(double[] point) {
        return point.length == dimensions()
                && IntStream.range(0, point.length).allMatch(axis -> axis(axis).contains(point[axis]));
    }

    /** A node's index in an array indexed [x, y], as users see them. */
    public int xMajorIndex(int node) {
        return node % nx() * ny() + node / nx();
    }

    public double[] toXMajor(double[] values) {
        double[] result = new double[values.length];
        for (int node = 0; node < values.length; node++) {
            result[xMajorIndex(node)] = values[node];
        }
        return result;
    }

    /** The same nodes, as if finite differences had placed them. */
    public Grid withoutSpacing() {
        UnaryOperator<Axis> plain =
                axis -> new Axis(Axis.Spacing.STRETCHED, axis.nodes(), axis.faces(), axis.periodic(), axis.length());
        return new Grid(plain.apply(x), plain.apply(y));
    }
}
