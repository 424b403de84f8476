/** Internal: steps of diagonally implicit Runge-Kutta schemes. */
@NullMarked
package org.molten.solver.dirk;

import org.jspecify.annotations.NullMarked;
