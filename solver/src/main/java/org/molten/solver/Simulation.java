package org.molten.solver;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.operator.Operator;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Traffic;
import org.molten.kernels.backends.Backends;
import org.molten.solver.input.Plan;
import org.molten.solver.input.ProblemReader;
import org.molten.solver.input.Settings;
import org.molten.solver.time.Integrator;
import org.molten.solver.time.Observer;

/** Runs a plan on a device. */
public final class Simulation {
    private final Plan plan;
    private final long started;
    private DoubleConsumer progress = t -> {};
    private @Nullable Consumer<Frame> frames;

    /** {@code started} is the {@link System#nanoTime} at which reading the problem began. */
    public Simulation(Plan plan, long started) {
        this.plan = plan;
        this.started = started;
    }

    public static Outcome run(Settings settings, Hardware hardware) {
        long started = System.nanoTime();
        return new Simulation(ProblemReader.read(settings), started).run(hardware);
    }

    public Simulation onStep(DoubleConsumer listener) {
        progress = listener;
        return this;
    }

    /** Without this, no frame leaves the device. */
    public Simulation onFrame(Consumer<Frame> listener) {
        frames = listener;
        return this;
    }

    public Outcome run(Hardware hardware) {
        List<String> warnings = new ArrayList<>(plan.warnings());
        try (Device device = Backends.open(hardware.backend(), hardware.device(), hardware.threads(), plan.model().size(), warnings::add)) {
            return run(device, warnings);
        }
    }

    private Outcome run(Device device, List<String> warnings) {
        Observer observer = new Observer() {
            @Override
            public void stepped(double t) {
                progress.accept(t);
            }

            @Override
            public void frame(double t, Buffer u) {
                if (frames != null) {
                    frames.accept(new Frame(plan, t, device.download(u)));
                }
            }
        };
        Integrator integrator = new Integrator(new Operator(plan.model(), device), plan.initial(), plan.tables(), plan.time(), plan.solver(), observer);
        device.finish();
        long ready = System.nanoTime();
        Traffic before = device.traffic();
        Buffer result = integrator.run();
        device.finish();
        double solveSeconds = (System.nanoTime() - ready) * 1e-9;
        Traffic traffic = device.traffic().since(before);
        Frame last = new Frame(plan, integrator.time(), device.download(result));
        return new Outcome(last, device.backend(), device.name(), integrator.work(), traffic, (ready - started) * 1e-9, solveSeconds, warnings);
    }
}
