package org.molten.solver;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.molten.discretizations.language.InputException;
import org.molten.kernels.CapacityException;
import org.molten.kernels.DeviceException;
import org.molten.kernels.backends.KernelCheck;
import org.molten.solver.control.SolveException;
import org.molten.solver.input.Settings;

/** Times a few workloads on a device and on the cpu back end, each on ever larger grids until a run takes a few seconds. */
public final class DeviceTrial {
    /** One workload on one grid. The seconds are those of the solve, and the difference is relative to the largest value. */
    public record Timing(
            String name,
            long unknowns,
            double seconds,
            double cpuSeconds,
            long launches,
            double difference,
            String failure) {
        public boolean passed() {
            return difference <= TOLERANCE;
        }
    }

    private record Workload(String name, int dimensions, String problem) {}

    /** Iterative solvers stop at slightly different places on different devices. */
    private static final double TOLERANCE = 1e-7;

    private static final double LONG_ENOUGH = 1.5;
    private static final int FEWEST_UNKNOWNS = 1 << 12;
    private static final int MOST_UNKNOWNS = 1 << 21;

    private static final List<Workload> WORKLOADS = List.of(
            new Workload("1D heat", 1, """
                    equations = "u_t = u_xx"
                    domain = { x = [0, 1], t = [0, 0.02] }
                    exact.u = "exp(-t)*sin(x + 1)"
                    boundary.all = "u"
                    """),
            new Workload("2D Allen-Cahn", 2, """
                    equations = "u_t = laplace(u) + u - u^3"
                    domain = { x = [0, 10], y = [0, 10], t = [0, 0.02] }
                    initial.u = "sin(pi*x/5)*sin(pi*y/10)"
                    boundary.all = "u = 0"
                    """),
            new Workload("2D Swift-Hohenberg", 2, """
                    equations = "u_t = -0.7*u - 2*laplace(u) - laplace(laplace(u)) - u^3"
                    domain = { x = [0, "16*pi"], y = [0, "16*pi"], t = [0, 0.02], periodic = ["x", "y"] }
                    initial.u = "0.1*cos(x)*sin(y/2)"
                    """),
            new Workload("3D heat", 3, """
                    equations = "u_t = laplace(u)"
                    domain = { x = [0, 1], y = [0, 1], z = [0, 1], t = [0, 0.02] }
                    exact.u = "exp(-3*t)*sin(x + y + z)"
                    boundary.all = "u"
                    """));

    private DeviceTrial() {}

    /** The listener gets each timing as it is made. */
    public static void run(Hardware hardware, Consumer<Timing> listener) {
        for (Workload workload : WORKLOADS) {
            for (long unknowns = FEWEST_UNKNOWNS; unknowns <= MOST_UNKNOWNS; unknowns *= 8) {
                Timing timing =
                        time(workload, Math.round(Math.pow((double) unknowns, 1.0 / workload.dimensions)), hardware);
                listener.accept(timing);
                if (!timing.passed() || Math.max(timing.seconds, timing.cpuSeconds) > LONG_ENOUGH) {
                    break;
                }
            }
        }
    }

    private static Timing time(Workload workload, long cells, Hardware hardware) {
        Settings settings =
                Settings.parse(workload.problem + "time.steps = 2\nspace.cells = " + cells, workload.name, Path.of(""));
        try {
            Outcome expected = Simulation.run(settings, Hardware.of("cpu"));
            // The first run compiles the kernels.
            Simulation.run(settings, hardware);
            Outcome actual = Simulation.run(settings, hardware);
            double[] state = expected.last().state();
            return new Timing(
                    workload.name,
                    state.length,
                    actual.solveSeconds(),
                    Simulation.run(settings, Hardware.of("cpu")).solveSeconds(),
                    actual.traffic().launches(),
                    KernelCheck.difference(state, actual.last().state()),
                    "");
        } catch (DeviceException | SolveException | InputException | CapacityException e) {
            return new Timing(
                    workload.name,
                    (long) Math.pow((double) cells, workload.dimensions),
                    Double.NaN,
                    Double.NaN,
                    0,
                    Double.NaN,
                    String.valueOf(e.getMessage()));
        }
    }
}
