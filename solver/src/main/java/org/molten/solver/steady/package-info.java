/** Finds steady states. */
@NullMarked
package org.molten.solver.steady;

import org.jspecify.annotations.NullMarked;
