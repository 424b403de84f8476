package org.molten.kernels;

/** An array argument of a kernel: a buffer, or a slot that names a different buffer from launch to launch. */
public interface ArrayRef {
    Buffer buffer();

    NumberType type();

    /** Element {@code i} of a one-row kernel. */
    default Element element() {
        return new Element(this, 1, 0, 0, 0);
    }

    /** Element {@code base + j·stride + i}. */
    default Element grid(int base, int stride) {
        return new Element(this, 1, stride, base, 0);
    }

    /** One element, the same at every point. */
    default Element fixed(int index) {
        return new Element(this, 0, 0, 0, index);
    }
}
