package org.molten.solver.time;

import org.molten.solver.archive.Archive;

/** A PI controller (Gustafsson, 1991) that holds the step when a change would gain less than a factorisation costs. */
final class StepController {
    private static final double SAFETY = 0.8;
    private static final double LEAST_GAIN = 1.2;
    private static final double MOST_GROWTH = 5;
    private static final double MOST_SHRINKAGE = 0.1;

    private double lastError = 1;
    private boolean justRejected;

    /** The factor for the next step, after one whose error (1 is the tolerance) goes as h^power. */
    double afterAccepted(double error, int power) {
        double bounded = Math.max(error, 1e-10);
        double factor =
                SAFETY * Math.pow(bounded, -1.0 / power) * Math.pow(lastError / Math.max(bounded, 1e-4), 0.3 / power);
        factor = Math.max(0.3, Math.min(justRejected ? 1 : MOST_GROWTH, factor));
        lastError = Math.max(error, 1e-4);
        justRejected = false;
        return factor > 0.97 && factor < LEAST_GAIN ? 1 : factor;
    }

    /** A failed solve has an error of NaN. */
    double afterRejected(double error, int power) {
        // A second rejection shows that the error falls more slowly than the order says.
        double exponent = justRejected ? -0.5 : -1.0 / power;
        justRejected = true;
        return Double.isNaN(error) ? 0.3 : Math.max(MOST_SHRINKAGE, SAFETY * Math.pow(error, exponent));
    }

    void exchange(Archive archive) {
        lastError = archive.number("controller.error", lastError);
        justRejected = archive.flag("controller.rejected", justRejected);
    }
}
