/** Internal: chooses and runs the linear solver for the stages of a problem. */
@NullMarked
package org.molten.solver.linear.stage;

import org.jspecify.annotations.NullMarked;
