package org.molten.discretizations.language;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.molten.kernels.expr.Expr;

/** A symbol that depends on the solution. All others are {@link Known}. */
public sealed interface Leaf
        permits Jet, Normal, Divergence, Flux, Biased, Nested, Stored, Measure, Captured, Captured.Speed {
    default Expr expr() {
        return Expr.leaf(this);
    }

    /** The same with a change made to each expression inside it. */
    default Leaf each(UnaryOperator<Expr> change) {
        return this;
    }

    /** The expressions inside it. */
    default List<Expr> inner() {
        List<Expr> inner = new ArrayList<>();
        each(expr -> {
            inner.add(expr);
            return expr;
        });
        return inner;
    }
}
