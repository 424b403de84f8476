package org.molten.discretizations.operator;

import org.molten.discretizations.grid.Grid;
import org.molten.kernels.Box;

/** The points at which an expression is evaluated. */
enum Location {
    NODES,
    X_FACES,
    Y_FACES;

    static Location faces(int axis) {
        return axis == 0 ? X_FACES : Y_FACES;
    }

    boolean isFaces(int axis) {
        return this == faces(axis);
    }

    double[] points(Grid grid, int axis) {
        return grid.axis(axis).points(isFaces(axis));
    }

    Box box(Grid grid) {
        return Box.of(points(grid, 0).length, points(grid, 1).length);
    }
}
