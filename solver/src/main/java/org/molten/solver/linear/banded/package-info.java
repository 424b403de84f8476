/** Internal: the partitioned banded LU solver. */
@NullMarked
package org.molten.solver.linear.banded;

import org.jspecify.annotations.NullMarked;
