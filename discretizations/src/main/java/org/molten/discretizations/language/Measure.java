package org.molten.discretizations.language;

import java.util.List;
import org.molten.kernels.expr.Expr;

/** A number taken from the whole solution, for a stopping test: an extreme or the mean of a term, or its value at a point. */
public record Measure(Kind kind, Expr term, List<Double> point) {
    /** How the term becomes one number. */
    public enum Kind {
        MAX,
        MIN,
        MEAN,
        PROBE
    }
}
