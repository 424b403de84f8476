package org.molten.discretizations.language;

import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/** The outward normal derivative of a component, until the side is known. */
public record Normal(int component) {
    /** An expression on the side at the start (0) or the end (1) of an axis. */
    public static Expr on(Expr expr, Geometry geometry, int axis, int end) {
        return Graphs.substitute(
                Calculus.expand(expr),
                Normal.class,
                normal -> Jet.of(normal.component)
                        .along(axis, 1)
                        .expr()
                        .times(2 * end - 1)
                        .over(geometry.stride(axis)));
    }
}
