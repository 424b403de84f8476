package org.molten.discretizations.language;

import org.molten.kernels.Scalar;

/** A number of [let] that events change. It holds its value for the run that is going on, so runs that share it must take turns. */
public final class Parameter implements Known {
    private final double first;
    private final Scalar value;

    Parameter(double first) {
        this.first = first;
        value = Scalar.of(first);
    }

    public Scalar value() {
        return value;
    }

    public void reset() {
        value.set(first);
    }

    @Override
    public int mask() {
        return Coordinate.T.mask();
    }
}
