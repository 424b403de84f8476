/** Internal: the time loop, for any kind of step: step sizes, breakpoints, events and output times. */
@NullMarked
package org.molten.solver.time;

import org.jspecify.annotations.NullMarked;
