package org.molten.discretizations.grid;

import java.util.List;
import java.util.Locale;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Geometry;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Surface;
import org.molten.kernels.Box;
import org.molten.kernels.expr.Expr;

/** A side of the domain. */
public enum Side implements Surface {
    LEFT(0, false),
    RIGHT(0, true),
    BOTTOM(1, false),
    TOP(1, true),
    BACK(2, false),
    FRONT(2, true);

    private final int axis;
    private final boolean upper;

    Side(int axis, boolean upper) {
        this.axis = axis;
        this.upper = upper;
    }

    /** The side at the start (0) or the end (1) of an axis. */
    public static Side of(int axis, int end) {
        return values()[2 * axis + end];
    }

    public int end() {
        return upper ? 1 : 0;
    }

    public Side opposite() {
        return of(axis, 1 - end());
    }

    /** An expression with this side's coordinate in the place of its axis. */
    public Expr restrict(Expr expr, Grid grid) {
        return Coordinate.axis(axis).fix(expr, coordinate(grid));
    }

    public double coordinate(Grid grid) {
        return isPole(grid) ? 0 : grid.axis(axis).nodes()[position(grid, 0)];
    }

    /** Whether it is r = 0, which is no wall. */
    public boolean isPole(Grid grid) {
        return !upper && grid.axis(axis).pole() > 0;
    }

    public int axis() {
        return axis;
    }

    /** The step from the side into the domain. */
    public int inward() {
        return upper ? -1 : 1;
    }

    @Override
    public String key() {
        return name().toLowerCase(Locale.ROOT);
    }

    public boolean existsOn(Grid grid) {
        return axis < grid.dimensions() && !grid.axis(axis).periodic();
    }

    /** The layer of nodes that lies {@code depth} nodes inside the side. */
    public Box layer(Grid grid, int depth) {
        return grid.box().layer(axis, position(grid, depth));
    }

    /** That layer's index along the axis. */
    public int position(Grid grid, int depth) {
        return upper ? grid.axis(axis).size() - 1 - depth : depth;
    }

    /** The distance in a layout from an entry to the next one inside. */
    public int inwardStep(Layout layout) {
        return inward() * layout.stride(axis);
    }

    @Override
    public Expr outward(int component, Geometry geometry) {
        return Jet.of(component).along(axis, 1).expr().times(-inward()).over(geometry.stride(axis));
    }

    /** The sides of the first few axes. */
    public static List<Side> upTo(int dimensions) {
        return List.of(values()).subList(0, 2 * dimensions);
    }

    /** 1 at its nodes, and 0 at all others. */
    public Expr indicator(Grid grid) {
        double[] values = new double[grid.axis(axis).size()];
        values[position(grid, 0)] = 1;
        return Tabulated.along(axis, values).expr();
    }
}
