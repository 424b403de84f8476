/** Internal: a sparse direct solver, by nested dissection of the grid. */
@NullMarked
package org.molten.solver.linear.dissection;

import org.jspecify.annotations.NullMarked;
