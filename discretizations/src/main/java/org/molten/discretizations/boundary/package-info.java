/** Gives conditions their rows, or moves them into the fluxes at the walls. */
@NullMarked
package org.molten.discretizations.boundary;

import org.jspecify.annotations.NullMarked;
