/** Internal: fast diagonalisation of separable 2D operators. */
@NullMarked
package org.molten.solver.linear.tensor;

import org.jspecify.annotations.NullMarked;
