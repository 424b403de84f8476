/** Internal: geometric multigrid in two and three dimensions. */
@NullMarked
package org.molten.solver.linear.multigrid;

import org.jspecify.annotations.NullMarked;
