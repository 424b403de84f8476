package org.molten.discretizations.language;

import org.molten.kernels.Scalar;

/** A number of [let] that events set, which starts as {@code first}. A run binds it to a constant or to a {@link Live} number before anything is discretised. */
public record Parameter(String name, double first) implements Known {
    /** A number that may change between steps, and that kernels take as an argument. */
    public record Live(Parameter parameter, Scalar value) implements Known {
        @Override
        public int mask() {
            return parameter.mask();
        }
    }

    /** Until it is bound, it may change during the run. */
    @Override
    public int mask() {
        return Coordinate.T.mask();
    }
}
