/** What steps answer to: tolerances, and the jumps and pulses of the data. */
@NullMarked
package org.molten.solver.control;

import org.jspecify.annotations.NullMarked;
