/** What is finer than a cell: jumps and narrow features are found in the expressions, and averaged over the control volumes. */
@NullMarked
package org.molten.discretizations.subgrid;

import org.jspecify.annotations.NullMarked;
