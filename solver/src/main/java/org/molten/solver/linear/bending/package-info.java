/** Internal: multigrid for equations with fourth derivatives, in two and three dimensions. */
@NullMarked
package org.molten.solver.linear.bending;

import org.jspecify.annotations.NullMarked;
