/** The time loop: step control, events and frames. */
@NullMarked
package org.molten.solver.time;

import org.jspecify.annotations.NullMarked;
