/** Benchmarks of single kernels. */
@NullMarked
package org.molten.benchmarks;

import org.jspecify.annotations.NullMarked;
