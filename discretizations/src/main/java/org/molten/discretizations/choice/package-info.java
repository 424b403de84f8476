/** Pure rules, which turn what was measured into the recorded choices of a method. */
@NullMarked
package org.molten.discretizations.choice;

import org.jspecify.annotations.NullMarked;
