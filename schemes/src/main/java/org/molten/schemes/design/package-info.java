/** Internal: the search for new schemes. */
@NullMarked
package org.molten.schemes.design;

import org.jspecify.annotations.NullMarked;
