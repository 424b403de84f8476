package org.molten.kernels;

/** The factors of one matrix. */
public interface Factors {
    /** Factors the values that it was created on, as they are now. */
    void compute();

    /** The two vectors differ, and b is kept. */
    void solve(Buffer b, Buffer x);
}
