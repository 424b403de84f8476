/** Internal: a problem's equations and conditions in symbolic form, and the checks of their structure. */
@NullMarked
package org.molten.discretizations.model;

import org.jspecify.annotations.NullMarked;
