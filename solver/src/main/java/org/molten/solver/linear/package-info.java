/** Internal: solvers for the linear system of a stage, (∂F/∂u + ∂F/∂k / γ)·x = b. */
@NullMarked
package org.molten.solver.linear;

import org.jspecify.annotations.NullMarked;
