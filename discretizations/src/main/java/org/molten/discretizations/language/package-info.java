/** Internal: the equation language, from text to symbolic expressions. */
@NullMarked
package org.molten.discretizations.language;

import org.jspecify.annotations.NullMarked;
