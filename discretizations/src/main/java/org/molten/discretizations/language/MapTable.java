package org.molten.discretizations.language;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Interval;
import org.molten.kernels.expr.StepFunction;

/** A function of two or three arguments, given on a grid and linear between them. It has no value outside. */
public final class MapTable {
    private final List<StepFunction> cells = new ArrayList<>();
    private final List<UnaryOperator<Expr>> places;
    private final int[] shape;
    private final StepFunction values;

    /** {@code places} take each argument to its node's number, with a fraction between nodes. In {@code values} the first index runs fastest. */
    public MapTable(List<UnaryOperator<Expr>> places, int[] shape, double[] values) {
        this.places = places;
        this.shape = shape;
        this.values = byIndex(values);
        for (int size : shape) {
            double[] knots = IntStream.range(0, size).asDoubleStream().toArray();
            double[] origins = Arrays.copyOf(knots, size - 1);
            // A place that rounding has put just past an end is still inside.
            knots[0] -= 1e-9;
            knots[size - 1] += 1e-9;
            cells.add(new StepFunction(knots, origins));
        }
    }

    int arguments() {
        return shape.length;
    }

    public Expr at(List<Expr> point) {
        return at(point, shape.length - 1, Expr.ZERO, 0);
    }

    /** Interpolates along one axis, and within that along those before it. The later axes have chosen the corner {@code index + offset}. */
    private Expr at(List<Expr> point, int axis, Expr index, int offset) {
        if (axis < 0) {
            return Expr.lookup(values, index.plus(Expr.of(offset)));
        }
        Expr place = places.get(axis).apply(point.get(axis));
        Expr cell = Expr.lookup(cells.get(axis), place);
        int stride = Arrays.stream(shape, 0, axis).reduce(1, (a, b) -> a * b);
        Expr low = at(point, axis - 1, index.plus(cell.times(stride)), offset);
        return low.plus(place.minus(cell)
                .times(at(point, axis - 1, index.plus(cell.times(stride)), offset + stride)
                        .minus(low)));
    }

    /** The places of even nodes over a span. */
    public static UnaryOperator<Expr> even(Interval span, int size) {
        return argument -> argument.minus(Expr.of(span.low())).times((size - 1) / span.width());
    }

    /** The places of any rising nodes. {@code numbers} gives each node's number. All else is looked up by that, which marks it as part of a map, to be sampled and not averaged. */
    public static UnaryOperator<Expr> uneven(Table numbers, double[] nodes) {
        StepFunction origins = byIndex(nodes);
        StepFunction widths = byIndex(IntStream.range(1, nodes.length)
                .mapToDouble(k -> nodes[k] - nodes[k - 1])
                .toArray());
        return argument -> {
            Expr cell = numbers.atRows(argument);
            return cell.plus(argument.minus(Expr.lookup(origins, cell)).over(Expr.lookup(widths, cell)));
        };
    }

    private static StepFunction byIndex(double[] values) {
        return new StepFunction(
                IntStream.rangeClosed(0, values.length)
                        .mapToDouble(k -> k - 0.5)
                        .toArray(),
                values);
    }
}
