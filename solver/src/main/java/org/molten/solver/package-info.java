/** Internal: a whole run, from settings to results. */
@NullMarked
package org.molten.solver;

import org.jspecify.annotations.NullMarked;
