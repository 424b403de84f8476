package org.molten.discretizations.subgrid;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.molten.discretizations.language.Known;
import org.molten.kernels.Box;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Interval;
import org.molten.kernels.expr.Op;

/**
 * A part of an expression in space that sampling at the nodes could misjudge: a step, such as a comparison, or a smooth
 * function that changes by much of its range within one cell.
 */
final class Feature {
    /** Places nearer than this share of a cell count as one. */
    private static final double NEAREST = 1e-9;
    /** A search along one line ends here, should the bounds never exclude a jump. */
    private static final int MOST_BOUNDS = 20_000;

    final int mask;
    /** The width of its values over the domain. */
    final double range;
    /** The cells in which it varies, and those in which it is steep. */
    final List<Box> cells = new ArrayList<>();

    final List<Box> steepCells = new ArrayList<>();

    private final Expr node;
    private final Place.Function value;
    private final Place.Function level;
    private int boundsLeft;

    Feature(Expr node, Interval[] domain) {
        this.node = node;
        mask = Known.maskOf(node);
        value = new Place.Function(node);
        level = isStep()
                ? new Place.Function(
                        node.op() == Op.FLOOR
                                ? node.operand(0)
                                : node.operand(0).minus(node.operand(1)))
                : value;
        range = isStep() ? 1 : value.over(domain).width();
    }

    boolean isStep() {
        return node.op().isStep();
    }

    boolean has(int axis) {
        return (mask & 1 << axis) != 0;
    }

    Interval over(Interval[] box) {
        return value.over(box);
    }

    /** How much it may change within a box, as a share of its range. */
    double change(Interval[] box) {
        return over(box).width() / range;
    }

    /** Adds the places where a step jumps, along a line: a box that has a width along this axis only. */
    void addJumps(Interval[] line, int axis, Collection<Double> jumps) {
        boundsLeft = MOST_BOUNDS;
        search(line, axis, NEAREST * line[axis].width(), jumps);
    }

    private void search(Interval[] line, int axis, double nearest, Collection<Double> jumps) {
        Interval span = line[axis];
        if (span.width() < nearest + 4 * Math.ulp(span.magnitude()) || boundsLeft-- < 0 || change(line) == 0) {
            return;
        }
        double[] point = Place.middle(line);
        double first = value.at(point, axis, span.low());
        double last = value.at(point, axis, span.high());
        double split = span.middle();
        double gap = 0;
        if (Double.compare(first + 0.0, last + 0.0) != 0) {
            split = locate(point, axis, span, first, node.op() == Op.FLOOR ? first + (last > first ? 1 : 0) : 0);
            gap = nearest + Math.ulp(split);
            jumps.add(split);
        }
        search(Place.with(line, axis, new Interval(span.low(), split - gap)), axis, nearest, jumps);
        search(Place.with(line, axis, new Interval(split + gap, span.high())), axis, nearest, jumps);
    }

    /** Where the value stops being {@code first}. Each round tries both sides of the secant's root, and then bisects. */
    private double locate(double[] point, int axis, Interval span, double first, double threshold) {
        double low = span.low();
        double high = span.high();
        double close = 2 * Math.ulp(span.magnitude());
        while (high - low > 4 * close) {
            double before = level.at(point, axis, low) - threshold;
            double root = low + (high - low) * before / (before + threshold - level.at(point, axis, high));
            for (double trial : new double[] {root - close, root + close, low + (high - low) / 2}) {
                if (trial > low && trial < high) {
                    boolean same = Double.compare(value.at(point, axis, trial) + 0.0, first + 0.0) == 0;
                    low = same ? trial : low;
                    high = same ? high : trial;
                }
            }
        }
        return low + (high - low) / 2;
    }
}
