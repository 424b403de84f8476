package org.molten.discretizations.problem;

import java.util.Comparator;
import org.molten.discretizations.grid.Side;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Jet;
import org.molten.kernels.expr.Expr;

/**
 * A residual that is evaluated on a side, and replaces one component's equation {@code depth} nodes inside it.
 * It {@code isBalance} if it is made of equations, and so takes their stencils.
 */
public record Condition(Side side, int component, int depth, Expr residual, boolean isBalance) {
    /** Where the lines of two conditions cross, the last in this order holds: shallower, of lower order, across the first axis. */
    public static final Comparator<Condition> BY_PRIORITY = Comparator.comparingInt(Condition::depth)
            .thenComparingInt(Condition::order)
            .thenComparing(Condition::side)
            .reversed();

    public Condition(Side side, int component, int depth, Expr residual) {
        this(side, component, depth, residual, false);
    }

    public Condition withResidual(Expr other) {
        return new Condition(side, component, depth, other, isBalance);
    }

    public int order() {
        return Calculus.jets(residual).stream().mapToInt(Jet::order).max().orElse(0);
    }
}
