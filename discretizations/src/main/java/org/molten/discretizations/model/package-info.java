/** A problem in the form that is discretised, and what solvers may ask of it. */
@NullMarked
package org.molten.discretizations.model;

import org.jspecify.annotations.NullMarked;
