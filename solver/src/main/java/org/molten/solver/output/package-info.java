/** Internal: result files. */
@NullMarked
package org.molten.solver.output;

import org.jspecify.annotations.NullMarked;
