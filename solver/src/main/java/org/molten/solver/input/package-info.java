/** Internal: reading problem files, tables and arrays. */
@NullMarked
package org.molten.solver.input;

import org.jspecify.annotations.NullMarked;
