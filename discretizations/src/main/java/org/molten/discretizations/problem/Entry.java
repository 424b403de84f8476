package org.molten.discretizations.problem;

import org.molten.discretizations.language.Text;
import org.molten.discretizations.language.Value;

/** A condition as written. */
public record Entry(Value residual, Text text) {}
