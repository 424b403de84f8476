package org.molten.discretizations.operator;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.grid.Stencil;
import org.molten.kernels.Box;
import org.molten.kernels.Element;
import org.molten.kernels.expr.Expr;

/** A stencil applied to a field, or with no stencil the field's own value. */
record Sample(Element field, @Nullable Stencil stencil) {
    Expr expr() {
        return Expr.leaf(this);
    }

    /** The same sum with the magnitude of each weight. */
    Sample absolute() {
        return stencil == null ? this : new Sample(field, stencil.absolute());
    }

    /** For each axis, how many nodes beyond a point the samples read any of some fields. */
    static int[] reach(List<Sample> samples, List<Element> fields) {
        int[] widths = new int[Box.AXES];
        for (Sample sample : samples) {
            if (sample.stencil != null && fields.contains(sample.field)) {
                int axis = sample.stencil.kind().axis();
                widths[axis] = Math.max(widths[axis], sample.stencil.reach());
            }
        }
        return widths;
    }
}
