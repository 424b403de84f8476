package org.molten.kernels;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The points (i, j, k) of a block of indices. Axes are numbered from 0, and an axis that is not used has one point. */
public final class Box {
    public static final int AXES = 3;

    private final int[] from;
    private final int[] to;

    private Box(int[] from, int[] to) {
        this.from = from;
        this.to = to;
    }

    /** The box that starts at the origin, with these sizes along its first axes. */
    public static Box of(int... sizes) {
        int[] to = {1, 1, 1};
        System.arraycopy(sizes, 0, to, 0, sizes.length);
        return new Box(new int[AXES], to);
    }

    /** The indices from {@code from} up to, but without, {@code to} along the first axis. */
    public static Box range(int from, int to) {
        return of().with(0, from, to);
    }

    public int from(int axis) {
        return from[axis];
    }

    /** The first index beyond the box. */
    public int to(int axis) {
        return to[axis];
    }

    public int size(int axis) {
        return Math.max(0, to[axis] - from[axis]);
    }

    /** The number of rows, which run along the first axis. */
    public int rows() {
        return size(1) * size(2);
    }

    public long size() {
        return (long) size(0) * rows();
    }

    /** This box with another range along one axis. */
    public Box with(int axis, int newFrom, int newTo) {
        Box box = new Box(from.clone(), to.clone());
        box.from[axis] = newFrom;
        box.to[axis] = newTo;
        return box;
    }

    /** The part of this box that lies in a range along one axis. */
    public Box within(int axis, int rangeFrom, int rangeTo) {
        return with(axis, Math.max(from[axis], rangeFrom), Math.min(to[axis], rangeTo));
    }

    /** The points that are also in another box. */
    public Box within(Box other) {
        Box box = this;
        for (int axis = 0; axis < AXES; axis++) {
            box = box.within(axis, other.from[axis], other.to[axis]);
        }
        return box;
    }

    /** This box with so many more points at each end of an axis, or fewer if that is negative. */
    public Box grown(int axis, int points) {
        return with(axis, from[axis] - points, to[axis] + points);
    }

    public Box moved(int axis, int points) {
        return with(axis, from[axis] + points, to[axis] + points);
    }

    public boolean contains(int... point) {
        for (int axis = 0; axis < AXES; axis++) {
            if (point[axis] < from[axis] || point[axis] >= to[axis]) {
                return false;
            }
        }
        return true;
    }

    /** The points of this box, moved to one index along an axis. */
    public Box layer(int axis, int index) {
        return with(axis, index, index + 1);
    }

    /** What is left of this box without another, as up to six boxes. The rows of the first are the longest. */
    public List<Box> without(Box other) {
        List<Box> parts = new ArrayList<>();
        Box rest = this;
        for (int axis = AXES - 1; axis >= 0; axis--) {
            parts.add(rest.within(axis, from[axis], other.from[axis]));
            parts.add(rest.within(axis, Math.max(other.from[axis], other.to[axis]), to[axis]));
            rest = rest.within(axis, other.from[axis], other.to[axis]);
        }
        parts.removeIf(part -> part.size() == 0);
        return rest.size() == 0 ? List.of(this) : parts;
    }

    @Override
    public String toString() {
        return Arrays.toString(from) + " to " + Arrays.toString(to);
    }
}
