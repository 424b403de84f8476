package org.molten.solver.time;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.language.Table;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.operator.StopTest;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.solver.archive.Archive;
import org.molten.solver.archive.Values;
import org.molten.solver.linear.Vectors;

/** Integrates a model in time with a stepper. Creating it allocates, and makes the start consistent; {@link #run} takes the steps. */
public final class Integrator {
    /** What to integrate, from where, and until when. */
    public record Problem(
            Model model,
            List<Table> tables,
            double[] initial,
            TimeOptions options,
            @Nullable StopTest stopTest) {}

    private final Device device;
    private final Run run;
    private final Frames frames;
    private final StopEvent stop;
    private final Stepping stepping;
    private final Observer observer;

    public Integrator(Problem problem, Stepper stepper, Vectors vectors, Observer observer) {
        this.observer = observer;
        device = vectors.device();
        TimeOptions options = problem.options;
        // A fixed step's stages may lie beyond the end of the run.
        double reach =
                Math.max(1, Arrays.stream(options.scheme().abscissae()).max().orElse(1)) * options.step();
        run = new Run(
                options,
                stepper,
                new Breakpoints(problem.model, problem.tables, options, options.end() + reach),
                vectors);
        frames = new Frames(options.outputs(), run.breakpoints.slack(), observer);
        stop = new StopEvent(run, problem.stopTest);
        device.upload(problem.initial, run.current.u);
        stepping = options.isAdaptive()
                ? new AdaptiveSteps(run, frames, problem.model, vectors)
                : new FixedSteps(run, frames, stop);
        stepping.start();
    }

    /** Goes on from a snapshot, exactly as the run that made it would have. */
    public void restore(Map<String, Values> snapshot) {
        exchange(snapshot, true);
    }

    private Map<String, Values> exchange(Map<String, Values> entries, boolean restoring) {
        Archive archive = new Archive(device, entries, restoring);
        run.exchange(archive);
        frames.exchange(archive, run.steps > 0 ? run.current.t : Double.NEGATIVE_INFINITY);
        stepping.exchange(archive);
        return entries;
    }

    /** Runs to the end, and returns the solution there. */
    public Buffer run() {
        Supplier<Map<String, Values>> snapshot = () -> exchange(new LinkedHashMap<>(), false);
        run.stopped = stop.holds(run.current);
        frames.emit(run.current, run.stopped);
        observer.reached(time(), run.isFinished(), run.current.u, snapshot);
        while (!run.isFinished()) {
            stepping.advance();
            stop.locate();
            boolean spanEnds = run.accept();
            frames.emit(run.current, run.stopped);
            if (spanEnds && !run.isFinished()) {
                stepping.start();
            }
            observer.reached(time(), run.isFinished(), run.current.u, snapshot);
        }
        return run.current.u;
    }

    public double time() {
        return run.isFinished() && !run.stopped ? run.options.end() : run.current.t;
    }

    public Work work() {
        Effort effort = run.stepper.effort();
        return new Work(
                effort.schemes(),
                run.steps,
                run.rejections,
                effort.newtonIterations(),
                effort.linearIterations(),
                effort.strategy(),
                run.stopped);
    }
}
