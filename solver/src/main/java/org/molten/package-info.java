/** Molten's public API: describe a {@link org.molten.Problem}, give it to a {@link org.molten.Solver}, and read the
 * {@link org.molten.Solution}. Every other package is internal, and may change in any release. */
@NullMarked
package org.molten;

import org.jspecify.annotations.NullMarked;
