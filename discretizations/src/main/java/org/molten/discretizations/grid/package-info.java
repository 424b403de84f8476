/** Internal: grids, and the weights that differentiate, interpolate and integrate on them. */
@NullMarked
package org.molten.discretizations.grid;

import org.jspecify.annotations.NullMarked;
