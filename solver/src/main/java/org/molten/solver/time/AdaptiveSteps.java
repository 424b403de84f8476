package org.molten.solver.time;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.molten.schemes.Orders;
import org.molten.schemes.Tableau;

/** Steps that keep the local error within the tolerances, and land on output times and breakpoints. */
final class AdaptiveSteps implements Stepping {
    /** Local errors add up, so each step aims at this share of the tolerance. */
    private static final double SHARE = 0.5;

    /** Data may be singular where they end, as sqrt(1 - t) is, and the estimate then reads low. The last step allows for it. */
    private static final double END_CAUTION = 4;

    /** A last step this much shorter meets that stricter test. */
    private static final double END_REACH = 0.7;

    private static final int MOST_FAILURES = 60;

    private final Marcher marcher;
    private final TimeOptions options;
    private final StepController controller = new StepController();
    private final Map<Tableau, Integer> powers = new HashMap<>();
    private final State[] doubling;
    private double h;

    /** The step for which the span's start was made consistent, or 0 once a step has been taken from it. */
    private double startStep;

    AdaptiveSteps(Marcher marcher) {
        this.marcher = marcher;
        options = marcher.options;
        marcher.newton.correction().usePointwise(options.atol(), options.rtol());
        doubling = Stream.generate(() -> new State(marcher.vectors))
                .limit(options.scheme().embedded() == null ? 2 : 0)
                .toArray(State[]::new);
        h = Math.min(options.largestStep(), 1e-3 * (options.end() - options.start()));
    }

    /** Starts a smooth span, with a step over which the solution changes by about one per cent. */
    @Override
    public void start() {
        marcher.beginSpan();
        startStep = Double.POSITIVE_INFINITY;
        while (h < startStep / 100) {
            restart();
            State state = marcher.current;
            marcher.vectors.copy(state.rate, marcher.norm.error());
            double pace = marcher.norm.measure(state, state, options.atol() / options.rtol(), 1);
            h = Math.max(Math.min(h, 0.01 / pace), smallestStep());
        }
    }

    private void restart() {
        for (int attempt = 0; !marcher.restart(h); attempt++) {
            if (attempt == 3) {
                throw marcher.newtonFailure();
            }
            h *= 1e-3;
        }
        startStep = h;
    }

    private double smallestStep() {
        return Math.max(16 * Math.ulp(marcher.current.t), 1e-40 * (options.end() - options.start()));
    }

    @Override
    public void exchange(Archive archive) {
        h = archive.number("adaptive.step", h);
        startStep = archive.number("adaptive.start_step", archive.isRestoring() ? 0 : startStep);
        controller.exchange(archive);
    }

    @Override
    public void advance() {
        long taken = marcher.steps;
        for (int failures = 0; marcher.steps == taken; failures++) {
            double t = marcher.current.t;
            double dataEnd = Math.min(options.end(), marcher.span().to());
            double barrier = Math.min(dataEnd, marcher.nextOutput());
            boolean atEnd = barrier >= dataEnd - marcher.breakpoints.slack();
            double left = barrier - t;
            boolean lands = left <= (atEnd ? END_REACH : 1.02) * h;
            double step = lands ? left : Math.min(h, left / 2);
            double error = attempt(step, lands ? barrier : t + step) * (lands && atEnd ? END_CAUTION : 1);
            int power = powers.computeIfAbsent(marcher.used().tableau(), AdaptiveSteps::errorPower);
            if (error <= 1) {
                double proposed = step * controller.afterAccepted(error, power);
                // A step that was cut short to land says little about the next.
                h = Math.min(options.largestStep(), step < h && proposed >= step ? Math.max(h, proposed) : proposed);
                startStep = 0;
                if (marcher.accept() && !marcher.isFinished()) {
                    start();
                }
            } else {
                marcher.rejections++;
                h = step * controller.afterRejected(error, power);
                if (h < startStep / 100) {
                    restart();
                }
            }
            if (!marcher.isFinished() && (h < smallestStep() || failures > MOST_FAILURES)) {
                throw Double.isNaN(error) ? marcher.newtonFailure() : marcher.vanishingStep();
            }
        }
    }

    private static int errorPower(Tableau tableau) {
        return Orders.classical(tableau, Objects.requireNonNullElse(tableau.embedded(), tableau.b())) + 1;
    }

    /** Steps into the trial state, and returns the error in units of the tolerance, or NaN if a solve failed. */
    private double attempt(double step, double end) {
        State from = marcher.current;
        State to = marcher.trial;
        double atol = SHARE * options.atol();
        double rtol = SHARE * options.rtol();
        if (doubling.length == 0) {
            return marcher.step(from, step, end, to)
                    ? marcher.norm.embedded(marcher.used(), from, to, atol, rtol)
                    : Double.NaN;
        }
        if (!marcher.step(from, step, end, doubling[0])
                || !marcher.step(from, step / 2, from.t + step / 2, doubling[1])
                || !marcher.step(doubling[1], step / 2, end, to)) {
            return Double.NaN;
        }
        // The difference is not divided by 2^p - 1, since the order that the scheme keeps here is unknown.
        marcher.vectors.combine(1, to.u, -1, doubling[0].u, marcher.norm.error());
        return marcher.norm.measure(from, to, atol, rtol);
    }
}
