/** Internal: the state of a run, by name, as a checkpoint holds it. */
@NullMarked
package org.molten.solver.archive;

import org.jspecify.annotations.NullMarked;
