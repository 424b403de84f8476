/** Internal: sparse matrices, filled on the device from an operator's products. */
@NullMarked
package org.molten.solver.linear.assembly;

import org.jspecify.annotations.NullMarked;
