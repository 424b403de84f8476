/** Internal: diagonally implicit Runge-Kutta tableaux, their files and their analysis. */
@NullMarked
package org.molten.schemes;

import org.jspecify.annotations.NullMarked;
