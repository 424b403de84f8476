package org.molten.solver.linear.krylov;

import org.molten.kernels.Buffer;

/** A method for A·x = b. Its scalars stay on the device, and it reads back at most once per iteration. */
public interface KrylovMethod {
    /** Starts from zero. The residual that it judges is ‖P⁻¹(b - A·x)‖, in its inner product. */
    LinearResult solve(LinearSystem system, Buffer b, Buffer x, Criterion criterion);
}
