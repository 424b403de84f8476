package org.molten.kernels;

import java.util.function.BiConsumer;

/** A back end's own versions of sparse primitives. Each is given a pattern and the buffer of its values. */
public interface SparseLibrary {
    /** Writes A·x to its second argument. */
    BiConsumer<Buffer, Buffer> product(SparsePattern pattern, Buffer values);

    Factors ilu0(SparsePattern pattern, Buffer values);

    /** The pattern has three rows or more, and no entry beyond a row's neighbours. */
    Factors tridiagonal(SparsePattern pattern, Buffer values);
}
