package org.molten.kernels;

/** An array argument of a kernel: a buffer, or a slot that names a different buffer from launch to launch. */
public interface ArrayRef {
    Buffer buffer();

    NumberType type();

    /** Element {@code i} of a one-row kernel. */
    default Element element() {
        return along(0);
    }

    /** The element whose index is the point's own along one axis. */
    default Element along(int axis) {
        return fixed(0).withStride(axis, 1);
    }

    /** Element {@code base + j·stride + i}, of a matrix that is stored by rows. */
    default Element matrix(int base, int stride) {
        return new Element(this, 1, stride, 0, base, 0);
    }

    /** One element, the same at every point. */
    default Element fixed(int index) {
        return new Element(this, 0, 0, 0, index, 0);
    }
}
