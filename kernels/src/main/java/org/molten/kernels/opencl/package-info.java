/** Internal: the OpenCL back end. */
@NullMarked
package org.molten.kernels.opencl;

import org.jspecify.annotations.NullMarked;
