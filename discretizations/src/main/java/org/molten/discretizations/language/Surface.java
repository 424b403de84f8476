package org.molten.discretizations.language;

import org.molten.kernels.expr.Expr;

/** A part of the boundary, on which conditions hold and integrals are taken. */
public interface Surface {
    /** Its name in a problem file. */
    String key();

    /** A component's derivative along the outward normal. */
    Expr outward(int component, Geometry geometry);
}
