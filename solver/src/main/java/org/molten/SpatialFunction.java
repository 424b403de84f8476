package org.molten;

/** A real function of a point in space. */
@FunctionalInterface
public interface SpatialFunction {
    /** Returns the value at a point. A coordinate that the domain lacks is 0. */
    double at(double x, double y, double z);
}
