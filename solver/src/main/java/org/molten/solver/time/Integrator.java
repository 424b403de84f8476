package org.molten.solver.time;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.choice.Choice;
import org.molten.discretizations.language.Table;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.operator.Functionals;
import org.molten.discretizations.problem.Binding;
import org.molten.discretizations.problem.Unknowns;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.expr.Expr;
import org.molten.solver.archive.Archive;
import org.molten.solver.archive.Values;
import org.molten.solver.control.Control;
import org.molten.solver.control.ErrorNorm;
import org.molten.solver.control.SolveException;
import org.molten.solver.control.TimeOptions;
import org.molten.solver.linear.Vectors;
import org.molten.solver.monitor.GridWatch;
import org.molten.solver.monitor.Watches;
import org.molten.solver.nonlinear.Diagnosis;
import org.molten.solver.step.Effort;
import org.molten.solver.step.Stepper;

/** Integrates a model in time with a stepper. Creating it allocates; {@link #run} takes the steps. */
public final class Integrator {
    /** What to integrate, from where, and until when. An {@code analysis} takes the place of steps in time. */
    public record Problem(
            Model model,
            double[] initial,
            Control control,
            Watches watches,
            Binding binding,
            @Nullable Function<Run, Stepping> analysis) {}

    /** A snapshot's entry for the values that the model was made with, if an event has changed them. */
    public static final String BOUND = "events.bound";

    /** Its entry for the scales of the stored quantities. */
    public static final String SCALES = "stores.scales";

    private final Device device;
    private final Vectors vectors;
    private final Model model;
    private final Run run;
    private final Frames frames;
    private final Events events;
    private final List<String> reportNames;
    private final @Nullable Functionals reports;
    private final Stepping stepping;
    private final Observer observer;
    private final GridWatch watch;

    public Integrator(Problem problem, Stepper stepper, Vectors vectors, Observer observer) {
        this.observer = observer;
        this.vectors = vectors;
        device = vectors.device();
        TimeOptions options = problem.control.options();
        run = new Run(problem.control, stepper, vectors);
        run.notices = observer::notice;
        model = problem.model;
        frames = new Frames(options.outputs(), run.breakpoints.slack(), observer);
        events = new Events(run, model, problem.watches, problem.binding, device);
        reportNames = List.copyOf(problem.watches.reports().keySet());
        reports = reportNames.isEmpty()
                ? null
                : new Functionals(model, List.copyOf(problem.watches.reports().values()), device);
        device.upload(problem.initial, run.current.u);
        stepping = problem.analysis != null
                ? problem.analysis.apply(run)
                : options.isAdaptive()
                        ? new AdaptiveSteps(run, frames, problem.model, vectors)
                        : new FixedSteps(run, frames, events);
        watch = new GridWatch(problem.model, vectors);
    }

    /** Makes the start consistent. From a snapshot, it goes on exactly as the run that made it would have. */
    public void begin(Map<String, Values> snapshot) {
        restart();
        if (!snapshot.isEmpty()) {
            exchange(snapshot, true);
        }
        events.begin();
    }

    /** Goes on from what {@link #handOver} gave, amid the events of one moment. */
    public void takeOver(Map<String, Values> snapshot) {
        run.handsOver = true;
        exchange(snapshot, true);
        events.review();
    }

    /** The state for a model with the parameters' new values. It holds nothing that depends on the old model's matrices. */
    public Map<String, Values> handOver() {
        run.handsOver = true;
        Map<String, Values> snapshot = exchange(new LinkedHashMap<>(), false);
        snapshot.keySet().removeIf(name -> name.startsWith("limit."));
        return snapshot;
    }

    public double[] parameters() {
        return events.numbers();
    }

    private void restart() {
        stepping.start();
        watch.start(run.current);
    }

    private Map<String, Values> exchange(Map<String, Values> entries, boolean restoring) {
        Archive archive = new Archive(device, model.grid(), entries, restoring, run.handsOver);
        events.exchange(archive);
        run.exchange(archive);
        frames.exchange(archive, run.steps > 0 ? run.current.t : Double.NEGATIVE_INFINITY);
        stepping.exchange(archive);
        watch.exchange(archive);
        archive.numbers(
                SCALES,
                model.unknowns().stores().stream()
                        .mapToDouble(Unknowns.Store::scale)
                        .toArray());
        return entries;
    }

    /** Runs to the end, and returns the solution there; or nothing, once an event has changed a number that the model has as a constant. */
    public Optional<Buffer> run() {
        Supplier<Map<String, Values>> snapshot = () -> exchange(new LinkedHashMap<>(), false);
        Supplier<Map<String, Double>> reported = this::reports;
        boolean spanEnds = run.handsOver;
        run.handsOver = false;
        while (true) {
            run.stopped = events.stops();
            frames.emit(run.current, run.stopped);
            double sinceEvent = run.isFinished() ? Double.NaN : events.fire();
            stepping.afterEvent(sinceEvent);
            if (events.isStale()) {
                return Optional.empty();
            }
            if (!Double.isNaN(sinceEvent)) {
                run.stopped = events.stops();
                frames.emit(run.current, run.stopped);
            }
            if ((spanEnds || !Double.isNaN(sinceEvent)) && !run.isFinished()) {
                restart();
            }
            observer.reached(time(), run.isFinished(), run.current.u, snapshot, reported);
            if (run.isFinished()) {
                return Optional.of(run.current.u);
            }
            advance();
            events.locate();
            spanEnds = run.accept();
            watch.step(run.trial, run.current, frames.nextTime() <= run.current.t + run.breakpoints.slack(), spanEnds);
        }
    }

    /** Each report's value now. */
    public Map<String, Double> reports() {
        Map<String, Double> named = new LinkedHashMap<>();
        double[] values = reports == null
                ? new double[0]
                : reports.at(run.span().clamp(run.current.t), run.current.u, run.current.rate);
        IntStream.range(0, values.length).forEach(k -> named.put(reportNames.get(k), values[k]));
        return named;
    }

    /** The reports at the end. One that has no value because it reads outside a table fails, as an equation would. */
    public Map<String, Double> finalReports(Map<String, Expr> written, List<Table> tables) {
        Map<String, Double> values = reports();
        written.forEach((name, report) -> {
            if (Double.isNaN(values.getOrDefault(name, 0.0))) {
                new Diagnosis(model, tables, run.current.t).outsideTable(report).ifPresent(cause -> {
                    throw new SolveException("the report '" + name + "' has no value: " + cause);
                });
            }
        });
        return values;
    }

    private void advance() {
        try {
            stepping.advance();
        } catch (SolveException failure) {
            throw Stall.rounding(model)
                    .map(cause -> new SolveException("the run fails at t = "
                            + model.grid().geometry().clock(run.current.t) + ", because " + cause))
                    .orElse(failure);
        }
    }

    public GridWatch.Findings findings() {
        return watch.findings(run.current);
    }

    /** What the steps have found to warn of. */
    public List<String> warnings() {
        return run.warnings;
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

    public List<Choice> switches() {
        return run.stepper.switches();
    }

    /** If the run has stopped, how fast each unknown changed at the most in its last step. */
    public double[] paces() {
        if (!run.stopped || run.steps == 0 || !(run.trial.t < run.current.t)) {
            return new double[vectors.unknowns()];
        }
        double rate = 1 / (run.current.t - run.trial.t);
        vectors.combine(
                rate, run.current.u, -rate, run.trial.u, vectors.workspace().rows());
        return ErrorNorm.absolute(vectors).ofEach(vectors.workspace().rows(), run.current, run.current);
    }
}
