/** Internal: ranks that talk through the system's MPI library. */
@NullMarked
package org.molten.kernels.mpi;

import org.jspecify.annotations.NullMarked;
