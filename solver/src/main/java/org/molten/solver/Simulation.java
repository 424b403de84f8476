package org.molten.solver;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.choice.Choices;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.operator.Operator;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Ranks;
import org.molten.kernels.Traffic;
import org.molten.solver.archive.Values;
import org.molten.solver.control.Control;
import org.molten.solver.input.Settings;
import org.molten.solver.linear.Vectors;
import org.molten.solver.plan.Plan;
import org.molten.solver.plan.Specification;
import org.molten.solver.plan.Steppers;
import org.molten.solver.steady.SteadyState;
import org.molten.solver.time.Integrator;
import org.molten.solver.time.Observer;

/** Runs a plan on a device. */
public final class Simulation {
    /** The run at its start or after a step. The suppliers copy from the device, and are valid only during the call. */
    public record Moment(
            double t,
            boolean last,
            Supplier<Frame> frame,
            Supplier<Map<String, Values>> snapshot,
            Supplier<Map<String, Double>> reports) {}

    private final Plan plan;
    private final long started;
    private @Nullable Function<Device, Operator> operator;
    private Consumer<Moment> moments = moment -> {};
    private @Nullable Consumer<Frame> frames;
    private Consumer<String> notices = text -> {};
    private Map<String, Values> snapshot = Map.of();

    /** {@code started} is the {@link System#nanoTime} at which reading the problem began. */
    public Simulation(Plan plan, long started) {
        this.plan = plan;
        this.started = started;
    }

    public static Outcome run(Settings settings, Hardware hardware) {
        return run(settings, hardware, simulation -> simulation);
    }

    /** Reads a problem, opens a device for it, and runs it as {@code prepare} says. */
    public static Outcome run(Settings settings, Hardware hardware, UnaryOperator<Simulation> prepare) {
        long started = System.nanoTime();
        Specification specification = new Specification(settings);
        specification.shareAmong(hardware.ranks());
        Admission admission = new Admission(specification);
        List<String> notes = new ArrayList<>();
        try (Device device = admission.open(hardware, notes::add)) {
            return prepare.apply(new Simulation(admission.admit(device, Choices.NONE), started))
                    .run(device, notes);
        }
    }

    public Plan plan() {
        return plan;
    }

    /** The listener may end the run by throwing. */
    public Simulation onStep(Consumer<Moment> listener) {
        moments = listener;
        return this;
    }

    /** Without this, no frame leaves the device. Each frame's values are valid only during the call. */
    public Simulation onFrame(Consumer<Frame> listener) {
        frames = listener;
        return this;
    }

    /** The listener is told why, if the run is very slow. */
    public Simulation onNotice(Consumer<String> listener) {
        notices = listener;
        return this;
    }

    /** An empty snapshot is the start of the run. */
    public Simulation resumingFrom(Map<String, Values> saved) {
        snapshot = saved;
        return this;
    }

    /** Takes the residual from elsewhere than the model's equations. */
    public Simulation withOperator(Function<Device, Operator> factory) {
        operator = factory;
        return this;
    }

    /** Frees all that it has allocated when it ends. {@code notes} join the plan's warnings. */
    public Outcome run(Device outer, List<String> notes) {
        Plan current = snapshot.containsKey(Integrator.BOUND)
                ? plan.after(snapshot.get(Integrator.BOUND).toArray())
                : plan;
        Set<String> warnings = new LinkedHashSet<>(plan.warnings());
        warnings.addAll(notes);
        // One array serves all frames, since a large grid's garbage would set the peak of memory.
        double[] values = new double[plan.model().ownSize()];
        Map<String, Values> handed = Map.of();
        Meter meter = null;
        while (true) {
            try (Device device = outer.scope(plan.model().grid().ranks())) {
                Integrator integrator = integrator(current, device, observer(current, device, values));
                if (meter == null) {
                    integrator.begin(Migration.of(snapshot, current));
                    meter = Meter.read(device);
                } else {
                    integrator.takeOver(Migration.of(handed, current));
                }
                Optional<Buffer> result = integrator.run();
                warnings.addAll(integrator.warnings());
                if (result.isPresent()) {
                    Meter end = Meter.read(device);
                    device.download(result.get(), 0, values.length, values);
                    return new Outcome(
                            new Frame(current, integrator.time(), values),
                            device.backend(),
                            device.name(),
                            integrator.work(),
                            end.traffic.since(meter.traffic),
                            end.talk.since(meter.talk),
                            (meter.nanos - started) * 1e-9,
                            (end.nanos - meter.nanos) * 1e-9,
                            List.copyOf(warnings),
                            integrator.findings(),
                            integrator.finalReports(
                                    current.file().watches().reports(),
                                    current.file().tables()),
                            integrator.switches(),
                            integrator.paces());
                }
                handed = integrator.handOver();
                handed.replaceAll((name, entry) -> Values.of(entry.toArray()));
                current = current.after(integrator.parameters());
            }
        }
    }

    /** The clock and the counters, once the device is idle. */
    private record Meter(long nanos, Traffic traffic, Ranks.Talk talk) {
        static Meter read(Device device) {
            device.finish();
            return new Meter(System.nanoTime(), device.traffic(), device.ranks().talk());
        }
    }

    private Integrator integrator(Plan current, Device device, Observer observer) {
        Model model = current.model();
        Vectors vectors = new Vectors(
                device, model.ownSize(), model.components() / model.unknowns().parts());
        current.binding().follow(current.binding().values());
        Control control = Control.of(
                current.time(),
                current.file().tables(),
                current.space().drivers(),
                model,
                current.watches().conditions(),
                current.initial());
        return new Integrator(
                new Integrator.Problem(
                        model,
                        current.initial(),
                        control,
                        current.watches(),
                        current.binding(),
                        model.grid().geometry().steady()
                                ? run -> new SteadyState(
                                        run, vectors, model.structure().constantJacobian())
                                : null),
                new Steppers(current, vectors, control, operator).build(),
                vectors,
                observer);
    }

    private Observer observer(Plan current, Device device, double[] values) {
        return new Observer() {
            @Override
            public void reached(
                    double t,
                    boolean last,
                    Buffer u,
                    Supplier<Map<String, Values>> state,
                    Supplier<Map<String, Double>> reports) {
                moments.accept(new Moment(t, last, () -> new Frame(current, t, device.download(u)), state, reports));
            }

            @Override
            public void notice(String text) {
                notices.accept(text);
            }

            @Override
            public void frame(double t, Buffer u) {
                if (frames != null) {
                    device.download(u, 0, values.length, values);
                    frames.accept(new Frame(current, t, values));
                }
            }
        };
    }
}
