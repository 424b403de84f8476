/** Internal: finds the back ends of this machine, and chooses one. */
@NullMarked
package org.molten.kernels.backends;

import org.jspecify.annotations.NullMarked;
