package org.molten.solver.linear;

import org.molten.kernels.Buffer;

/** An exact or approximate inverse of a stage matrix. */
interface Inverse {
    /** Tells it that the matrix's entries have changed. */
    void refresh();

    /** x ≈ (K + M/γ)⁻¹·b. The two vectors differ, and b is kept. */
    void apply(double gamma, Buffer b, Buffer x);
}
