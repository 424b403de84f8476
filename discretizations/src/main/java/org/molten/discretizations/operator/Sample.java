package org.molten.discretizations.operator;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Halo;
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

    /** The ghosts of some fields that the samples read. */
    static Halo halo(Grid grid, List<Sample> samples, List<Element> fields) {
        int[] widths = new int[Box.AXES];
        Set<Element> read = new LinkedHashSet<>();
        for (Sample sample : samples) {
            if (sample.stencil != null
                    && fields.contains(sample.field)
                    && grid.hasNeighbours(sample.stencil.kind().axis())) {
                int axis = sample.stencil.kind().axis();
                widths[axis] = Math.max(widths[axis], sample.stencil.reach());
                read.add(sample.field);
            }
        }
        return new Halo(grid, List.copyOf(read), widths, false);
    }
}
