/** Internal: the molten command. */
@NullMarked
package org.molten.cli;

import org.jspecify.annotations.NullMarked;
