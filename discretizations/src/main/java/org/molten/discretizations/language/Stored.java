package org.molten.discretizations.language;

import java.util.function.UnaryOperator;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;

/** The time derivative of a stored quantity, kept whole so that steps can difference the quantity itself. */
public record Stored(Expr quantity) implements Leaf {
    /** The derivative by the chain rule. */
    public Expr rate() {
        return Calculus.jets(quantity).stream()
                .map(jet ->
                        Derivatives.partial(quantity, jet).times(new Jet(jet.component(), jet.orders(), true).expr()))
                .reduce(Derivatives.partial(quantity, Coordinate.T), Expr::plus);
    }

    @Override
    public Stored each(UnaryOperator<Expr> change) {
        return new Stored(change.apply(quantity));
    }
}
