/** The rewrites that lead from what was written to a model. {@link Pipeline} lists them in order. */
@NullMarked
package org.molten.discretizations.passes;

import org.jspecify.annotations.NullMarked;
