/** Internal: the residual of a model on a grid, and its Jacobian, as kernels. */
@NullMarked
package org.molten.discretizations.operator;

import org.jspecify.annotations.NullMarked;
