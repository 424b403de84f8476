package org.molten.discretizations.language;

import java.util.function.UnaryOperator;
import org.molten.kernels.expr.Expr;

/**
 * A flux that is split by the direction of its waves, as flux ± weight·speed·carried, and reconstructed at each face from
 * upwind.
 */
public record Captured(Expr flux, Jet carried, Expr weight, Speed speed) implements Leaf {
    /** A bound on the wave speeds along an axis. With {@code between}, it also covers the states between two nodes. */
    public record Speed(int axis, Expr bound, boolean between) implements Leaf {
        @Override
        public Speed each(UnaryOperator<Expr> change) {
            return new Speed(axis, change.apply(bound), between);
        }
    }

    @Override
    public Captured each(UnaryOperator<Expr> change) {
        return new Captured(change.apply(flux), carried, change.apply(weight), speed.each(change));
    }
}
