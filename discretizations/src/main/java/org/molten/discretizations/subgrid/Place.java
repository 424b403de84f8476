package org.molten.discretizations.subgrid;

import java.util.Arrays;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.language.Coordinate;
import org.molten.kernels.Box;
import org.molten.kernels.expr.Evaluator;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Interval;

/** Points and boxes of space, as one number or one interval for each axis. */
final class Place {
    /** An expression in the coordinates of space. */
    static final class Function {
        private final Evaluator evaluator;

        Function(Expr expr) {
            evaluator = new Evaluator(expr);
        }

        double at(double[] point) {
            return at(point, -1, 0);
        }

        /** The value with one of the point's coordinates replaced. */
        double at(double[] point, int axis, double x) {
            return evaluator.at(symbol -> symbol instanceof Coordinate variable
                    ? variable.index() == axis ? x : point[variable.index()]
                    : ((Instant) symbol).span().middle());
        }

        Interval over(Interval[] box) {
            return evaluator.over(
                    symbol -> symbol instanceof Instant instant ? instant.span() : box[((Coordinate) symbol).index()]);
        }
    }

    /** A step right on a wall, such as x > 0, divides nothing. So this share of the domain is left out at each wall. */
    static final double RIM = 1e-12;

    private Place() {}

    /** All cells of a grid. Along an axis that it lacks, there is one. */
    static Box cells(Grid grid) {
        return Box.of(Layout.eachAxis(axis -> Math.max(1, grid.axis(axis).faces().length)));
    }

    /** The space that some cells cover. */
    static Interval[] of(Grid grid, Box cells) {
        Interval[] box = new Interval[Box.AXES];
        Arrays.setAll(
                box,
                axis -> new Interval(
                        grid.axis(axis).position(cells.from(axis), false),
                        grid.axis(axis).position(cells.to(axis), false)));
        return box;
    }

    /** That space, without the walls themselves. */
    static Interval[] inside(Grid grid, Box cells) {
        Interval[] box = of(grid, cells);
        Arrays.setAll(box, axis -> {
            double rim = RIM * grid.axis(axis).length();
            return new Interval(
                    box[axis].low() + (cells.from(axis) == 0 ? rim : 0),
                    box[axis].high() - (cells.to(axis) == grid.axis(axis).faces().length ? rim : 0));
        });
        return box;
    }

    static Interval[] with(Interval[] box, int axis, Interval span) {
        Interval[] changed = box.clone();
        changed[axis] = span;
        return changed;
    }

    static double[] middle(Interval[] box) {
        return new double[] {box[0].middle(), box[1].middle(), box[2].middle()};
    }

    /** The line through a point along one axis. */
    static Interval[] line(double[] point, int axis, Interval span) {
        Interval[] line = {Interval.of(point[0]), Interval.of(point[1]), Interval.of(point[2])};
        line[axis] = span;
        return line;
    }
}
