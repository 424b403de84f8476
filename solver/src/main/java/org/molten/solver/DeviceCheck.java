package org.molten.solver;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.molten.kernels.Device;
import org.molten.kernels.DeviceException;
import org.molten.kernels.backends.KernelCheck;
import org.molten.solver.control.SolveException;
import org.molten.solver.input.Settings;

/** Compares a device with the cpu back end: on every kind of kernel, and on four small solves. */
public final class DeviceCheck {
    /** One comparison. The difference is NaN if the device failed, and {@code failure} then says how. */
    public record Result(String name, double difference, double tolerance, String failure) {
        public boolean passed() {
            return difference <= tolerance;
        }
    }

    private static final double SOLVE_TOLERANCE = 1e-9;
    private static final String ROD = """
            equations = "u_t = u_xx - u^3"
            domain = { x = [0, 1], t = [0, 0.1] }
            initial.u = "1 + x"
            boundary.all = "u = 1 + x*cos(t)"
            space = { cells = 1003, order = 4 }
            time.steps = 2
            """;
    private static final String PLATE = """
            equations = "u_t = u_xx + u_yy"
            domain = { x = [0, 1], y = [0, 1], t = [0, 0.1] }
            exact.u = "exp(-2*t)*sin(x + y)"
            boundary.all = "u"
            space = { cells = [21, 18], order = 2 }
            time = { steps = 1, scheme = "dirk-5-4-1" }
            """;

    private static final String BRICK = """
            equations = "u_t = laplace(u)"
            domain = { x = [0, 1], y = [0, 1], z = [0, "2*pi"], t = [0, 0.1], periodic = ["z"] }
            exact.u = "exp(-3*t)*sin(x + y + z)"
            boundary.all = "u"
            space = { cells = [6, 5, 13], order = 2 }
            time = { steps = 1, scheme = "dirk-5-4-1" }
            """;

    private DeviceCheck() {}

    public static List<Result> run(Hardware hardware) {
        List<Result> results = new ArrayList<>();
        try (Device device = hardware.open()) {
            KernelCheck.differences(device)
                    .forEach((kind, difference) ->
                            results.add(new Result("kernel: " + kind, difference, KernelCheck.TOLERANCE, "")));
        } catch (DeviceException e) {
            results.add(new Result("kernels", Double.NaN, 0, String.valueOf(e.getMessage())));
        }
        results.add(solve("solve: 1D, banded", ROD, hardware));
        results.add(solve("solve: 2D, multigrid", PLATE, hardware));
        results.add(solve("solve: 2D, GMRES with ILU(0)", PLATE + "solver.preconditioner = 'ilu0'", hardware));
        results.add(solve("solve: 3D, multigrid", BRICK, hardware));
        return results;
    }

    private static Result solve(String name, String problem, Hardware hardware) {
        Settings settings = Settings.parse(problem, name, Path.of(""));
        double[] expected =
                Simulation.run(settings, new Hardware("cpu", 0, 1)).last().state();
        try {
            return new Result(
                    name,
                    KernelCheck.difference(
                            expected, Simulation.run(settings, hardware).last().state()),
                    SOLVE_TOLERANCE,
                    "");
        } catch (DeviceException | SolveException e) {
            return new Result(name, Double.NaN, SOLVE_TOLERANCE, String.valueOf(e.getMessage()));
        }
    }
}
