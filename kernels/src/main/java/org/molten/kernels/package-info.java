/** Internal: device arrays and kernel descriptions, which every back end runs. */
@NullMarked
package org.molten.kernels;

import org.jspecify.annotations.NullMarked;
