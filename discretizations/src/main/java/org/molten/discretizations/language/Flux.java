package org.molten.discretizations.language;

import java.util.function.UnaryOperator;
import org.molten.kernels.expr.Expr;

/** The flux of a divergence as the scheme has it: at a face its own value, and at a node what the faces and walls beside it give. */
public record Flux(Divergence term) implements Leaf {
    @Override
    public Flux each(UnaryOperator<Expr> change) {
        return new Flux(term.each(change));
    }
}
