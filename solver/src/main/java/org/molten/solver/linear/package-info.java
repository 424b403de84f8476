/** Internal: vectors, and what the linear solvers in the packages below have in common. */
@NullMarked
package org.molten.solver.linear;

import org.jspecify.annotations.NullMarked;
