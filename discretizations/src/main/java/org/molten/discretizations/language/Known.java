package org.molten.discretizations.language;

import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/** A symbol that does not depend on the solution. */
public interface Known {
    /** A bit for each coordinate that it varies with, by {@link Coordinate#index}. */
    int mask();

    /** Those bits for a whole expression, and {@link Coordinate#SOLUTION} if it has any other symbol. */
    static int maskOf(Expr expr) {
        return Graphs.symbols(expr, Object.class).stream()
                .mapToInt(symbol -> symbol instanceof Known known ? known.mask() : Coordinate.SOLUTION)
                .reduce(0, (a, b) -> a | b);
    }

    /** Whether an expression varies with nothing but the place. */
    static boolean isSpatial(Expr expr) {
        return maskOf(expr) < Coordinate.T.mask();
    }
}
