package org.molten.discretizations.model;

import java.util.Comparator;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Jet;
import org.molten.kernels.expr.Expr;

/** A residual that is evaluated on a side, and replaces one component's equation {@code depth} nodes inside it. */
public record Condition(Side side, int component, int depth, Expr residual) {
    /** Where the lines of two conditions cross, the last in this order holds: shallower, of lower order, across the first axis. */
    public static final Comparator<Condition> BY_PRIORITY = Comparator.comparingInt(Condition::depth)
            .thenComparingInt(Condition::order)
            .thenComparing(Condition::side)
            .reversed();

    public int order() {
        return Calculus.jets(residual).stream().mapToInt(Jet::order).max().orElse(0);
    }
}
