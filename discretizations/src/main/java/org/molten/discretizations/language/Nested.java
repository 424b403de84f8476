package org.molten.discretizations.language;

import java.util.function.UnaryOperator;
import org.molten.kernels.expr.Expr;

/** A derivative, with the orders of a jet, of a field that is first computed at the nodes. */
public record Nested(Expr field, Jet derivative) implements Leaf {

    @Override
    public Nested each(UnaryOperator<Expr> change) {
        return new Nested(change.apply(field), derivative);
    }
}
