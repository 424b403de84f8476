package org.molten.discretizations.operator;

import org.molten.discretizations.grid.Axis;

/** Colours for an axis's nodes, of which no {@code period} in a row share one. Those from {@code repeating} on have their own. */
public record Colouring(int size, int period, int repeating) {
    static Colouring of(Axis axis, int widest) {
        int size = axis.size();
        int period = Math.min(widest, size);
        return new Colouring(size, period, axis.periodic() ? size / period * period : size);
    }

    public int count() {
        return period + size - repeating;
    }

    public int of(int node) {
        return node < repeating ? node % period : period + node - repeating;
    }
}
