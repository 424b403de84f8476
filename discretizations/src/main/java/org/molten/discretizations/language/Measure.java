package org.molten.discretizations.language;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/**
 * A number taken from the whole solution: a term's extreme, mean or integral, or its value at a {@code point}. With no {@code surface}, it is taken over the whole domain.
 */
public record Measure(
        Kind kind, Expr term, List<Double> point, @Nullable Surface surface) implements Leaf {
    /** How the term becomes one number. On a grid, a mean, an integral and a probe are each a sum with weights. */
    public enum Kind {
        MAX,
        MIN,
        MEAN,
        INTEGRAL,
        PROBE,
        SUM
    }

    public Measure of(Expr other) {
        return new Measure(kind, other, point, surface);
    }

    /** The measures in some expressions, in their fluxes and in each other. */
    public static List<Measure> in(Collection<Expr> exprs) {
        List<Measure> found = new ArrayList<>(
                Graphs.symbols(exprs.stream().map(Calculus::expand).toList(), Measure.class));
        for (int k = 0; k < found.size(); k++) {
            found.addAll(Graphs.symbols(found.get(k).term, Measure.class));
        }
        return found;
    }

    @Override
    public Measure each(UnaryOperator<Expr> change) {
        return of(change.apply(term));
    }
}
