/** Internal: the back end that compiles kernels to Java classes and runs them on threads and SIMD lanes. */
@NullMarked
package org.molten.kernels.cpu;

import org.jspecify.annotations.NullMarked;
