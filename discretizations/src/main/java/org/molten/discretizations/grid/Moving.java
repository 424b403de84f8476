package org.molten.discretizations.grid;

import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Known;

/** A function of space and time, which the host tabulates at each time that is asked for. Two are equal only if they are one object. */
public final class Moving implements Known {
    private final DoubleFunction<Tabulated> tables;
    private final int mask;
    private double time = Double.NaN;
    private @Nullable Tabulated latest;

    /** All its tables have the same shape. */
    public Moving(DoubleFunction<Tabulated> tables, double start) {
        this.tables = tables;
        mask = at(start).mask() | Coordinate.T.mask();
    }

    @Override
    public int mask() {
        return mask;
    }

    /** At NaN, any table will do. */
    public Tabulated at(double t) {
        latest = latest == null || (t != time && !Double.isNaN(t)) ? tables.apply(t) : latest;
        time = Double.isNaN(t) ? time : t;
        return latest;
    }
}
