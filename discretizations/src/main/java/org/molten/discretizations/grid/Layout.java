package org.molten.discretizations.grid;

import java.util.Arrays;
import java.util.function.IntConsumer;
import java.util.function.IntUnaryOperator;
import org.molten.kernels.ArrayRef;
import org.molten.kernels.Box;
import org.molten.kernels.Element;

/**
 * Where the nodes of a grid lie in an array: x runs fastest, then y, then z, and then the component. It may leave room
 * for ghost nodes, which lie beyond the ends of an axis and which a {@link Halo} fills. All index arithmetic is here.
 */
public final class Layout {
    private final int[] sizes;
    private final int[] ghosts;
    private final int[] strides = new int[Box.AXES + 1];

    private Layout(int[] sizes, int[] ghosts) {
        this.sizes = sizes;
        this.ghosts = ghosts;
        strides[0] = 1;
        for (int axis = 0; axis < Box.AXES; axis++) {
            strides[axis + 1] = Math.multiplyExact(strides[axis], sizes[axis] + 2 * ghosts[axis]);
        }
    }

    /** The points of a box that starts at the origin, with no ghosts. */
    public static Layout of(Box box) {
        return new Layout(eachAxis(box::size), new int[Box.AXES]);
    }

    /** The same nodes, with this many ghosts beyond each end of each axis. */
    public Layout withGhosts(IntUnaryOperator ofAxis) {
        return new Layout(sizes, eachAxis(ofAxis));
    }

    /** One number for each axis. */
    public static int[] eachAxis(IntUnaryOperator ofAxis) {
        int[] values = new int[Box.AXES];
        Arrays.setAll(values, ofAxis);
        return values;
    }

    /** The nodes, without the ghosts. */
    public Box box() {
        return Box.of(sizes);
    }

    /** The distance in the array between neighbours along an axis. */
    public int stride(int axis) {
        return strides[axis];
    }

    /** The elements that one component takes. */
    public int length() {
        return strides[Box.AXES];
    }

    /** The index of a point, which may be a ghost, in the first component. */
    public int index(int... point) {
        int index = 0;
        for (int axis = 0; axis < Box.AXES; axis++) {
            index += (point[axis] + ghosts[axis]) * strides[axis];
        }
        return index;
    }

    /** Where along an axis the element with this index lies, in whichever component. */
    public int position(int index, int axis) {
        return index % strides[axis + 1] / strides[axis] - ghosts[axis];
    }

    public int[] point(int index) {
        return eachAxis(axis -> position(index, axis));
    }

    public int component(int index) {
        return index / length();
    }

    /** The index of the same node in another component. */
    public int inComponent(int index, int component) {
        return index % length() + component * length();
    }

    /** The index of the element at another position along one axis. */
    public int movedTo(int index, int axis, int position) {
        return index + (position - position(index, axis)) * strides[axis];
    }

    /** One component of an array, at a kernel's node. */
    public Element field(ArrayRef array, int component) {
        return new Element(array, 1, strides[1], strides[2], component * length() + index(0, 0, 0), 0);
    }

    /** Visits the index of each point of a box, in rising order. */
    public void forEach(Box box, IntConsumer visitor) {
        for (int k = box.from(2); k < box.to(2); k++) {
            for (int j = box.from(1); j < box.to(1); j++) {
                int row = index(0, j, k);
                for (int i = box.from(0); i < box.to(0); i++) {
                    visitor.accept(row + i);
                }
            }
        }
    }

    /** The index of the node that comes at {@code place} in an array indexed [x, y, z], as users see them. */
    public int fromUserOrder(int place) {
        int row = place / sizes[2];
        return (row / sizes[1] + ghosts[0])
                + (row % sizes[1] + ghosts[1]) * strides[1]
                + (place % sizes[2] + ghosts[2]) * strides[2];
    }
}
