package org.molten.discretizations.model;

import java.util.Locale;
import org.molten.discretizations.grid.Grid;
import org.molten.kernels.Box;

/** A side of the domain. */
public enum Side {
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

    /** The layer of nodes that lies {@code depth} nodes inside the side. */
    public Box layer(Grid grid, int depth) {
        return grid.box().layer(axis, position(grid, depth));
    }

    /** That layer's index along the axis. */
    public int position(Grid grid, int depth) {
        return upper ? grid.axis(axis).size() - 1 - depth : depth;
    }

    /** The distance in a vector from an entry to the next one inside. */
    public int inwardStep(Grid grid) {
        return inward() * grid.layout().stride(axis);
    }
}
