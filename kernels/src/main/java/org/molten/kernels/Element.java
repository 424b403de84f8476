package org.molten.kernels;

import org.molten.kernels.expr.Expr;

/**
 * The element {@code step·i + stride·j + base + shift} of an array, at a kernel's point (i, j). Stride and base are
 * passed at run time, so one compiled kernel serves every grid size.
 */
public record Element(ArrayRef array, int step, int stride, int base, int shift) {
    public Element moved(int di, int dj) {
        return new Element(array, step, stride, base + dj * stride, shift + di * step);
    }

    public Expr get() {
        return Expr.leaf(this);
    }

    public Expr get(int di, int dj) {
        return moved(di, dj).get();
    }
}
