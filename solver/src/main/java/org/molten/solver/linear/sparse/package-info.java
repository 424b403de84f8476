/** Internal: preconditioners that need only a sparse matrix. */
@NullMarked
package org.molten.solver.linear.sparse;

import org.jspecify.annotations.NullMarked;
