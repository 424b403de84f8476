package org.molten.solver;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.operator.KernelOperator;
import org.molten.discretizations.operator.Operator;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Traffic;
import org.molten.solver.input.Plan;
import org.molten.solver.input.ProblemReader;
import org.molten.solver.input.Settings;
import org.molten.solver.time.Integrator;
import org.molten.solver.time.Observer;

/** Runs a plan on a device. */
public final class Simulation {
    /** The run at its start or after a step. The suppliers copy from the device, and are valid only during the call. */
    public record Moment(double t, boolean last, Supplier<Frame> frame, Supplier<Map<String, double[]>> snapshot) {}

    private final Plan plan;
    private final long started;
    private Function<Device, Operator> operator;
    private Consumer<Moment> moments = moment -> {};
    private @Nullable Consumer<Frame> frames;
    private Map<String, double[]> snapshot = Map.of();

    /** {@code started} is the {@link System#nanoTime} at which reading the problem began. */
    public Simulation(Plan plan, long started) {
        this.plan = plan;
        this.started = started;
        operator = device -> new KernelOperator(plan.model(), device);
    }

    public static Outcome run(Settings settings, Hardware hardware) {
        long started = System.nanoTime();
        return new Simulation(ProblemReader.read(settings), started).run(hardware);
    }

    /** The listener may end the run by throwing. */
    public Simulation onStep(Consumer<Moment> listener) {
        moments = listener;
        return this;
    }

    /** Without this, no frame leaves the device. */
    public Simulation onFrame(Consumer<Frame> listener) {
        frames = listener;
        return this;
    }

    /** An empty snapshot is the start of the run. */
    public Simulation resumingFrom(Map<String, double[]> saved) {
        snapshot = saved;
        return this;
    }

    /** Takes the residual from elsewhere than the model's equations. */
    public Simulation withOperator(Function<Device, Operator> factory) {
        operator = factory;
        return this;
    }

    public Outcome run(Hardware hardware) {
        List<String> warnings = new ArrayList<>(plan.warnings());
        try (Device device = hardware.open(plan.model().size(), warnings::add)) {
            return run(device, warnings);
        }
    }

    public Outcome run(Device device, List<String> warnings) {
        Observer observer = new Observer() {
            @Override
            public void reached(double t, boolean last, Buffer u, Supplier<Map<String, double[]>> state) {
                moments.accept(new Moment(t, last, () -> new Frame(plan, t, device.download(u)), state));
            }

            @Override
            public void frame(double t, Buffer u) {
                if (frames != null) {
                    frames.accept(new Frame(plan, t, device.download(u)));
                }
            }
        };
        Integrator integrator = new Integrator(operator.apply(device), plan, observer);
        if (!snapshot.isEmpty()) {
            integrator.restore(snapshot);
        }
        device.finish();
        long ready = System.nanoTime();
        Traffic before = device.traffic();
        Buffer result = integrator.run();
        device.finish();
        double solveSeconds = (System.nanoTime() - ready) * 1e-9;
        Traffic traffic = device.traffic().since(before);
        Frame last = new Frame(plan, integrator.time(), device.download(result));
        return new Outcome(
                last,
                device.backend(),
                device.name(),
                integrator.work(),
                traffic,
                (ready - started) * 1e-9,
                solveSeconds,
                warnings);
    }
}
