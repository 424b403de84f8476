package org.molten.solver.time;

import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.molten.discretizations.model.Model;
import org.molten.kernels.Device;
import org.molten.solver.archive.Archive;
import org.molten.solver.control.ErrorNorm;
import org.molten.solver.control.Scales;
import org.molten.solver.control.SolveException;
import org.molten.solver.control.TimeOptions;
import org.molten.solver.linear.Vectors;
import org.molten.solver.nonlinear.Diagnosis;

/** Steps that keep the local error within the tolerances, and land on output times and breakpoints. */
final class AdaptiveSteps implements Stepping {
    /** Local errors add up, so each step aims at this share of the tolerance. */
    private static final double SHARE = 0.5;

    /** Data may be singular where they end, as sqrt(1 - t) is, and the estimate then reads low. The last step allows for it. */
    private static final double END_CAUTION = 4;

    /** A last step this much shorter meets that stricter test. */
    private static final double END_REACH = 0.7;

    /** A transient that needs steps of fewer roundings of t than this cannot be followed. */
    private static final double LEAST_ROUNDINGS = 1000;

    private static final int MOST_FAILURES = 60;

    private final Run run;
    private final TimeOptions options;
    private final Frames frames;
    private final Model model;
    private final Device device;
    private final ErrorNorm norm;
    private final Scales scales;
    private final Stall stall;
    private final StepController controller = new StepController();
    private double h;
    /** The limit that stability sets. While it binds, h stays somewhat above it. */
    private double longest;

    /** The step for which the span's start was made consistent, or 0 once a step has been taken from it. */
    private double startStep;

    AdaptiveSteps(Run run, Frames frames, Model model, Vectors vectors) {
        this.run = run;
        this.frames = frames;
        this.model = model;
        options = run.options;
        device = vectors.device();
        norm = run.control.norm(vectors);
        scales = run.control.scales();
        stall = new Stall(run, model, device);
        h = firstStep();
    }

    private double firstStep() {
        return Math.min(options.largestStep(), 1e-3 * (options.end() - options.start()));
    }

    /** Starts a smooth span, with a step over which the solution changes by about one per cent. */
    @Override
    public void start() {
        startStep = Double.POSITIVE_INFINITY;
        while (h < startStep / 100) {
            restart(false);
            double[] rates = norm.ofEach(run.current.rate, run.current, run.current);
            double pace = IntStream.range(0, rates.length)
                    .filter(c -> scales.share(c) > 0)
                    .mapToDouble(c -> scales.share(c) * rates[c])
                    .reduce(0, Math::max);
            h = Math.max(Math.min(h, 0.01 / pace), smallestStep());
        }
    }

    /** A long first step could pass over the moment at which the event's condition is false again. */
    @Override
    public void afterEvent(double interval) {
        h = interval > 0 ? Math.max(smallestStep(), Math.min(h, 1e-3 * interval)) : h;
    }

    private void restart(boolean relax) {
        for (int attempt = 0; !run.start(h, relax); attempt++) {
            if (attempt == 3) {
                throw run.failure();
            }
            h *= 1e-3;
        }
        startStep = h;
    }

    private double smallestStep() {
        return Math.max(16 * Math.ulp(run.current.t), 1e-40 * (options.end() - options.start()));
    }

    @Override
    public void exchange(Archive archive) {
        h = archive.number("adaptive.step", h);
        startStep = archive.number("adaptive.start_step", archive.isRestoring() ? 0 : startStep);
        controller.exchange(archive);
        scales.exchange(archive);
    }

    @Override
    public void advance() {
        boolean relaxed = false;
        longest = run.longestStep(h);
        for (int failures = 0; ; failures++) {
            double error = attempt();
            if (error <= 1) {
                scales.accept(run.trial.t);
                stall.accepted(longest < h);
                return;
            }
            scales.reject(run.current.t, run.stepper.canExplode());
            stall.rejected(!Double.isNaN(error));
            run.rejections++;
            if (startStep > 0 && !relaxed && h < LEAST_ROUNDINGS * Math.ulp(run.current.t)) {
                relaxed = true;
                h = firstStep();
                restart(true);
                start();
            } else if (h < startStep / 100) {
                restart(false);
            }
            if (failures > MOST_FAILURES) {
                throw failure(error);
            }
            requireProgress(error);
        }
    }

    /** Tries a step and chooses the next. It returns the error in units of the tolerance, or NaN if a solve failed. */
    private double attempt() {
        requireProgress(0);
        double t = run.current.t;
        double dataEnd = Math.min(options.end(), run.span().to());
        double barrier = Math.min(dataEnd, frames.nextTime());
        boolean atEnd = barrier >= dataEnd - run.breakpoints.slack();
        double left = barrier - t;
        boolean reaches = left <= Math.min(longest, (atEnd ? END_REACH : 1.02) * h);
        double step =
                run.control.pulses().limit(t, reaches ? left : Math.min(Math.min(h, longest), left / 2), run.span());
        boolean lands = step == left;
        scales.prepare(step);
        double error = run.attempt(step, lands ? barrier : t + step)
                ? run.stepper.error(run.current, run.trial) / SHARE * (lands && atEnd ? END_CAUTION : 1)
                : Double.NaN;
        if (error <= 1) {
            double proposed = step * controller.afterAccepted(error, run.stepper.errorPower());
            // A step that was cut short to land says little about the next.
            h = Math.min(options.largestStep(), step < h && proposed >= step ? Math.max(h, proposed) : proposed);
            startStep = 0;
        } else {
            h = step * controller.afterRejected(error, run.stepper.errorPower());
        }
        return error;
    }

    private void requireProgress(double error) {
        if (Math.min(h, longest) < smallestStep()) {
            throw failure(error);
        }
    }

    private SolveException failure(double error) {

        Diagnosis diagnosis = new Diagnosis(model, List.of(), run.current.t);
        OptionalInt runaway = scales.runaway(run.current.t - options.start());
        if (runaway.isPresent()) {
            return new SolveException(
                    diagnosis.blowUp(diagnosis.worstOf(runaway.getAsInt(), device.download(run.current.u))));
        }
        return Double.isNaN(error)
                ? run.failure()
                : new SolveException(
                        "the step has shrunk to nothing"
                                + diagnosis.place(diagnosis.worst(device.download(run.current.rate)))
                                + ": the solution jumps or is infinitely steep there, a term switches back and forth, or the tolerance is beyond double precision; smooth the term, or loosen --rtol");
    }
}
