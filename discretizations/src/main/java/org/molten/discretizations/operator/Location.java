package org.molten.discretizations.operator;

import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Layout;
import org.molten.kernels.Box;

/** The points at which an expression is evaluated: the nodes, or the faces between them along one axis. */
record Location(int faceAxis) {
    static final Location NODES = new Location(-1);

    boolean isFaces(int axis) {
        return axis == faceAxis;
    }

    double[] points(Grid grid, int axis) {
        return grid.axis(axis).points(isFaces(axis));
    }

    Box box(Grid grid) {
        return Box.of(Layout.eachAxis(axis -> points(grid, axis).length));
    }
}
