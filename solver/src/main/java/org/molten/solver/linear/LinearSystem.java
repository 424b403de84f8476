package org.molten.solver.linear;

import org.molten.kernels.Buffer;

/** The matrix A of a stage, and its preconditioner P. */
interface LinearSystem {
    void multiply(Buffer v, Buffer result);

    /** result = P⁻¹·v. */
    void precondition(Buffer v, Buffer result);
}
