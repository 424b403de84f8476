package org.molten.discretizations.language;

import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/** The outward normal derivative of a component, until the surface is known. */
public record Normal(int component) implements Leaf {
    /** An expression on a surface. */
    public static Expr on(Expr expr, Geometry geometry, Surface surface) {
        return Graphs.substitute(
                Calculus.expand(expr), Normal.class, normal -> surface.outward(normal.component, geometry));
    }
}
