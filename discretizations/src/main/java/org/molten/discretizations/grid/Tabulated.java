package org.molten.discretizations.grid;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.molten.discretizations.language.Known;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.expr.Expr;

/**
 * A function of space, known by its values at the nodes or at the faces along one axis. Along an axis that it does not
 * vary with, its layout has one point. Two are equal only if they are one object.
 */
public final class Tabulated implements Known {
    private final Layout layout;
    private final double[] values;

    public Tabulated(Layout layout, double[] values) {
        this.layout = layout;
        this.values = values;
    }

    /** One value for each point along an axis. */
    public static Tabulated along(int axis, double[] values) {
        return new Tabulated(Layout.of(Box.of(Layout.eachAxis(a -> a == axis ? values.length : 1))), values);
    }

    @Override
    public int mask() {
        return IntStream.range(0, Box.AXES)
                .map(axis -> layout.box().size(axis) > 1 ? 1 << axis : 0)
                .sum();
    }

    public Expr expr() {
        return Expr.leaf(this);
    }

    /** Its value at a point, or NaN if only other ranks have that. */
    public double at(int[] point) {
        Box box = layout.box();
        // The last node has no face after it.
        int[] held = Layout.eachAxis(
                axis -> box.size(axis) == 1 ? 0 : point[axis] == box.to(axis) ? point[axis] - 1 : point[axis]);
        return box.contains(held) ? values[layout.index(held)] : Double.NaN;
    }

    /** Its value at a kernel's point. */
    public Expr on(Device device) {
        return in(device.constant(values));
    }

    public double[] values() {
        return values;
    }

    /** The same, read from an array that holds a table of its shape. */
    public Expr in(Buffer array) {
        Element element = layout.field(array, 0);
        for (int axis = 0; axis < Box.AXES; axis++) {
            element = layout.box().size(axis) > 1 ? element : element.pinned(axis, 0);
        }
        return element.get();
    }

    /** The product with another of the same shape. */
    public Tabulated times(Tabulated other) {
        double[] product = new double[values.length];
        Arrays.setAll(product, k -> values[k] * other.values[k]);
        return new Tabulated(layout, product);
    }
}
