/** Fronts that the solution itself makes: shocks, and steep changes of what is stored or conducted. */
@NullMarked
package org.molten.discretizations.fronts;

import org.jspecify.annotations.NullMarked;
