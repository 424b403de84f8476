package org.molten.solver.time;

/** Equal steps. A breakpoint splits a step; an output time between steps gets a side step that is then dropped. */
final class FixedSteps implements Stepping {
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

    @Override
    public void start() {
        marcher.beginSpan();
        if (!marcher.restart(options.step())) {
            throw marcher.newtonFailure();
        }
    }

    @Override
    public void advance() {
        double slack = marcher.breakpoints.slack();
        double h = options.step();
        double end = options.start() + (Math.floor((marcher.current.t + slack - options.start()) / h) + 1) * h;
        end = end > options.end() - Math.max(slack, 1e-9 * h) ? options.end() : end;
        end = marcher.span().to() < end - slack ? marcher.span().to() : end;
        while (marcher.nextOutput() < end - slack) {
            stepTo(marcher.nextOutput());
            if (marcher.triggers(marcher.trial)) {
                break;
            }
            marcher.emit(marcher.trial);
        }
        stepTo(marcher.nextOutput() < end - slack ? marcher.nextOutput() : end);
        followError();
        if (marcher.accept() && !marcher.isFinished()) {
            start();
        }
    }

    private void stepTo(double end) {
        double h = end - marcher.current.t;
        // The very same h lets factorisations be reused.
        marcher.stepTo(end, Math.abs(h - options.step()) <= marcher.breakpoints.slack() ? options.step() : h);
    }

    private void followError() {
        if (followsError && marcher.used().tableau().embedded() != null) {
            Correction correction = marcher.newton.correction();
            double error = marcher.norm.embedded(marcher.used(), marcher.current, marcher.trial, 1, 0)
                    / correction.largestScale();
            correction.useRelative(
                    error > 0 ? Math.max(TIGHTEST, Math.min(LOOSEST, SHARE_OF_ERROR * error)) : TIGHTEST);
        }
    }
}
