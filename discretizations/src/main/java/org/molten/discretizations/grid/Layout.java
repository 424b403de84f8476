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
    private final Box box;
    private final int[] sizes;

    /** Along each axis, the index of the first element: a ghost, if there are any. */
    private final int[] firsts;

    private final int[] strides = new int[Box.AXES + 1];

    private Layout(Box box, int[] ghosts) {
        this.box = box;
        sizes = eachAxis(box::size);
        firsts = eachAxis(axis -> box.from(axis) - ghosts[axis]);
        strides[0] = 1;
        for (int axis = 0; axis < Box.AXES; axis++) {
            strides[axis + 1] = Math.multiplyExact(strides[axis], sizes[axis] + 2 * ghosts[axis]);
        }
    }

    /** The points of a box, with no ghosts. */
    public static Layout of(Box box) {
        return new Layout(box, new int[Box.AXES]);
    }

    /** The same nodes, with this many ghosts beyond each end of each axis. */
    public Layout withGhosts(IntUnaryOperator ofAxis) {
        return new Layout(box, eachAxis(ofAxis));
    }

    /** One number for each axis. */
    public static int[] eachAxis(IntUnaryOperator ofAxis) {
        int[] values = new int[Box.AXES];
        Arrays.setAll(values, ofAxis);
        return values;
    }

    /** The nodes, without the ghosts. */
    public Box box() {
        return box;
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
            index += (point[axis] - firsts[axis]) * strides[axis];
        }
        return index;
    }

    /** Where along an axis the element with this index lies, in whichever component. */
    public int position(int index, int axis) {
        return index % strides[axis + 1] / strides[axis] + firsts[axis];
    }

    public int[] point(int index) {
        return eachAxis(axis -> position(index, axis));
    }

    public int component(int index) {
        return index / length();
    }

    /** The component that a {@link #field} is. */
    public int component(Element field) {
        return component(field.base() - index(0, 0, 0));
    }

    /** The index here of the element that has this index in another layout. */
    public int indexOf(int index, Layout other) {
        int own = other.component(index) * length();
        for (int axis = 0; axis < Box.AXES; axis++) {
            own += (other.position(index, axis) - firsts[axis]) * strides[axis];
        }
        return own;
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
    public void forEach(Box part, IntConsumer visitor) {
        forEachPoint(
                part,
                (i, j, k) ->
                        visitor.accept(i - firsts[0] + (j - firsts[1]) * strides[1] + (k - firsts[2]) * strides[2]));
    }

    /** Is shown a point. */
    public interface PointVisitor {
        void visit(int i, int j, int k);
    }

    /** Visits the points of a box in the order in which they are stored. */
    public static void forEachPoint(Box part, PointVisitor visitor) {
        for (int k = part.from(2); k < part.to(2); k++) {
            for (int j = part.from(1); j < part.to(1); j++) {
                for (int i = part.from(0); i < part.to(0); i++) {
                    visitor.visit(i, j, k);
                }
            }
        }
    }

    /** The inverse of {@link #fromUserOrder}, for a layout with no ghosts. */
    public int toUserOrder(int index) {
        return (index % sizes[0] * sizes[1] + index / sizes[0] % sizes[1]) * sizes[2] + index / strides[2];
    }

    /** The index of the node that comes at {@code place} in an array indexed [x, y, z], as users see them. */
    public int fromUserOrder(int place) {
        int row = place / sizes[2];
        return index(box.from(0) + row / sizes[1], box.from(1) + row % sizes[1], box.from(2) + place % sizes[2]);
    }
}
