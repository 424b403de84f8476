/** Internal: Newton's method for one implicit stage. */
@NullMarked
package org.molten.solver.nonlinear;

import org.jspecify.annotations.NullMarked;
