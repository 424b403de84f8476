/** Internal: what the OpenCL and CUDA back ends share. */
@NullMarked
package org.molten.kernels.gpu;

import org.jspecify.annotations.NullMarked;
