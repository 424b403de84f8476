/** What was written, and the algebra of its terms. It holds no known solution. */
@NullMarked
package org.molten.discretizations.problem;

import org.jspecify.annotations.NullMarked;
