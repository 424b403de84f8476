/** Runs the pipeline on a grid, and picks the steppers and the linear solvers as recorded choices. */
@NullMarked
package org.molten.solver.plan;

import org.jspecify.annotations.NullMarked;
