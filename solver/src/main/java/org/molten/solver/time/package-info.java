/** Internal: Newton's method, the DIRK stage loop and step control. */
@NullMarked
package org.molten.solver.time;

import org.jspecify.annotations.NullMarked;
