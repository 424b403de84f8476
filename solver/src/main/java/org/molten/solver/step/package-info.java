/** What every kind of step has in common, and the selection among them. */
@NullMarked
package org.molten.solver.step;

import org.jspecify.annotations.NullMarked;
