/** Measures a problem on a grid, and decides nothing. */
@NullMarked
package org.molten.discretizations.analysis;

import org.jspecify.annotations.NullMarked;
