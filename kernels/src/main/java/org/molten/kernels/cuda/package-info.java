/** Internal: the CUDA back end, through JCuda's driver API, NVRTC and cuSPARSE. */
@NullMarked
package org.molten.kernels.cuda;

import org.jspecify.annotations.NullMarked;
