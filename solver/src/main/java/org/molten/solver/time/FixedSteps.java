package org.molten.solver.time;

/** Equal steps. A breakpoint splits a step; an output time between steps gets a side step that is then dropped. */
final class FixedSteps {
    private static final double TIGHTEST = 1e-13;
    private static final double LOOSEST = 1e-9;

    /** An iterative solver stops at this share of the step's estimated error. */
    private static final double SHARE_OF_ERROR = 1e-3;

    private final Marcher marcher;
    private final TimeOptions options;
    private final boolean followsError;

    FixedSteps(Marcher marcher, boolean iterative) {
        this.marcher = marcher;
        options = marcher.options;
        followsError = iterative && options.newtonTolerance() == 0;
        marcher.newton.correction().useRelative(options.newtonTolerance() > 0 ? options.newtonTolerance() : TIGHTEST);
    }

    void start() {
        marcher.beginSpan();
        require(marcher.restart(options.step()));
    }

    void run() {
        double slack = marcher.breakpoints.slack();
        double h = options.step();
        for (long n = 1; !marcher.isFinished(); n++) {
            double end = options.start() + n * h;
            end = end > options.end() - Math.max(slack, 1e-9 * h) ? options.end() : end;
            while (marcher.current.t < end - slack) {
                double barrier = marcher.span().to();
                double stop = barrier < end - slack ? barrier : end;
                while (marcher.nextOutput() < stop - slack) {
                    stepTo(marcher.nextOutput());
                    marcher.emit(marcher.trial);
                }
                stepTo(stop);
                followError();
                if (marcher.accept() && !marcher.isFinished()) {
                    start();
                }
            }
        }
    }

    private void stepTo(double end) {
        double h = end - marcher.current.t;
        // The very same h lets factorisations be reused.
        boolean whole = Math.abs(h - options.step()) <= marcher.breakpoints.slack();
        require(marcher.step(marcher.current, whole ? options.step() : h, end, marcher.trial));
    }

    private void followError() {
        if (followsError && marcher.used().tableau().embedded() != null) {
            Correction correction = marcher.newton.correction();
            double error = marcher.norm.embedded(marcher.used(), marcher.current, marcher.trial, 1, 0) / correction.largestScale();
            correction.useRelative(error > 0 ? Math.max(TIGHTEST, Math.min(LOOSEST, SHARE_OF_ERROR * error)) : TIGHTEST);
        }
    }

    private void require(boolean solved) {
        if (!solved) {
            throw marcher.newtonFailure();
        }
    }
}
