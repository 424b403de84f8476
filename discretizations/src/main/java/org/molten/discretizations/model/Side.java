package org.molten.discretizations.model;

import java.util.Locale;
import org.molten.discretizations.grid.Grid;
import org.molten.kernels.Box;

/** A side of the domain. */
public enum Side {
    LEFT(0, false),
    RIGHT(0, true),
    BOTTOM(1, false),
    TOP(1, true);

    private final int axis;
    private final boolean upper;

    Side(int axis, boolean upper) {
        this.axis = axis;
        this.upper = upper;
    }

    public int axis() {
        return axis;
    }

    /** The step from the side into the domain. */
    public int inward() {
        return upper ? -1 : 1;
    }

    public String key() {
        return name().toLowerCase(Locale.ROOT);
    }

    public boolean existsOn(Grid grid) {
        return axis < grid.dimensions() && !grid.axis(axis).periodic();
    }

    /** The line of nodes that lies {@code depth} nodes inside the side. */
    public Box line(Grid grid, int depth) {
        int at = upper ? grid.axis(axis).size() - 1 - depth : depth;
        return axis == 0 ? new Box(at, at + 1, 0, grid.ny()) : new Box(0, grid.nx(), at, at + 1);
    }
}
