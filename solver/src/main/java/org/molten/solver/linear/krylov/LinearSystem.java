package org.molten.solver.linear.krylov;

import org.molten.kernels.Buffer;

/** A matrix A, and its preconditioner P. */
public interface LinearSystem {
    void multiply(Buffer v, Buffer result);

    /** result = P⁻¹·v. */
    void precondition(Buffer v, Buffer result);
}
