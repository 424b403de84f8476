/** Internal: real-valued expression graphs, their derivatives, and a plain evaluator. */
@NullMarked
package org.molten.kernels.expr;

import org.jspecify.annotations.NullMarked;
