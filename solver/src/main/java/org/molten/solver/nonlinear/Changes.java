package org.molten.solver.nonlinear;

/** What a Newton correction did to each unknown. */
final class Changes {
    /** A change below this share of an unknown's scale alters only its last digits. */
    static final double ROUNDING = 1e-15;

    /** The largest change in units of the tolerance; NaN if the new value is not finite. */
    final double[] sizes;

    /** A bound on the change, in the unknown's own units. */
    final double[] amounts;

    /** The unknown's largest magnitude, now or recently. */
    final double[] scales;

    Changes(int unknowns) {
        sizes = new double[unknowns];
        amounts = new double[unknowns];
        scales = new double[unknowns];
    }

    /** A correction that was shortened is judged by its full size. */
    void scale(double factor) {
        for (int c = 0; c < sizes.length; c++) {
            sizes[c] *= factor;
        }
    }

    boolean isRounding(int unknown) {
        return amounts[unknown] <= ROUNDING * scales[unknown] + Double.MIN_NORMAL;
    }
}
