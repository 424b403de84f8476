/** Explicit Runge-Kutta steps, their limits, and the choice between them and implicit ones. */
@NullMarked
package org.molten.solver.explicit;

import org.jspecify.annotations.NullMarked;
