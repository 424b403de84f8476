/** Further solves that tell how far a run can be believed, and that choose its grid. */
@NullMarked
package org.molten.solver.study;

import org.jspecify.annotations.NullMarked;
