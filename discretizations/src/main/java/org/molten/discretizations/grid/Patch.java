package org.molten.discretizations.grid;

import java.util.Objects;
import java.util.function.IntToDoubleFunction;

/** The values of a {@link Field} on some box of nodes, which are read with no further communication. */
public final class Patch implements IntToDoubleFunction {
    private final Grid grid;
    private final Layout held;
    private final double[] values;
    private final int start;

    Patch(Grid grid, Layout held, double[] values, int start) {
        this.grid = grid;
        this.held = held;
        this.values = values;
        this.start = start;
    }

    /** The value at a node. */
    @Override
    public double applyAsDouble(int node) {
        Layout whole = grid.layout();
        return held.length() == whole.length()
                ? values[start + node]
                : at(whole.position(node, 0), whole.position(node, 1), whole.position(node, 2));
    }

    /** The value at a point, which may lie in another period. */
    public double at(int i, int j, int k) {
        return values[start + offset(i, 0) + offset(j, 1) + offset(k, 2)];
    }

    private int offset(int position, int axis) {
        int offset = position - held.box().from(axis);
        int size = held.box().size(axis);
        if (offset < 0 || offset >= size) {
            offset = Objects.checkIndex(Math.floorMod(offset, grid.axis(axis).size()), size);
        }
        return offset * held.stride(axis);
    }
}
