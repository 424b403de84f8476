package org.molten.kernels;

import org.molten.kernels.expr.Expr;

/**
 * The element {@code step·i + rowStride·j + layerStride·k + base + shift} of an array, at a kernel's point (i, j, k). The
 * strides and the base are passed at run time, so one compiled kernel serves every grid size.
 */
public record Element(ArrayRef array, int step, int rowStride, int layerStride, int base, int shift) {
    public int stride(int axis) {
        return axis == 0 ? step : axis == 1 ? rowStride : layerStride;
    }

    public Element withStride(int axis, int stride) {
        return new Element(
                array,
                axis == 0 ? stride : step,
                axis == 1 ? stride : rowStride,
                axis == 2 ? stride : layerStride,
                base,
                shift);
    }

    /** The same place in another array. */
    public Element in(ArrayRef other) {
        return new Element(other, step, rowStride, layerStride, base, shift);
    }

    /** The element this many points further along an axis. */
    public Element moved(int axis, int points) {
        return axis == 0
                ? new Element(array, step, rowStride, layerStride, base, shift + points * step)
                : offset(points * stride(axis));
    }

    /** The element this far on in the array. The distance is passed at run time. */
    public Element offset(int distance) {
        return new Element(array, step, rowStride, layerStride, base + distance, shift);
    }

    /** The element at one index along an axis, wherever the point is along that axis. */
    public Element pinned(int axis, int index) {
        return offset(index * stride(axis)).withStride(axis, 0);
    }

    public Expr get() {
        return Expr.leaf(this);
    }

    public Expr get(int axis, int points) {
        return moved(axis, points).get();
    }
}
