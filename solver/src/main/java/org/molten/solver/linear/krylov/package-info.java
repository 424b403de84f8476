/** Internal: Krylov methods, which see a matrix only through its products. */
@NullMarked
package org.molten.solver.linear.krylov;

import org.jspecify.annotations.NullMarked;
