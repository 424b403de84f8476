package org.molten.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Traffic;
import org.molten.kernels.backends.KernelCheck;
import org.molten.kernels.expr.Evaluator;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Op;
import org.molten.solver.input.Settings;

/** What every back end must pass. */
abstract class BackendSuite {
    abstract String backend();

    final Hardware hardware() {
        return Fixtures.hardware(backend());
    }

    final void compare(Settings problem) {
        Outcome outcome = Simulation.run(problem, hardware());
        assertThat(outcome.backend()).isEqualTo(backend());
        assertThat(KernelCheck.difference(
                        Simulation.run(problem, new Hardware("cpu", 0, 1))
                                .last()
                                .state(),
                        outcome.last().state()))
                .isLessThan(1e-8);
    }

    @Test
    void passesTheDeviceCheck() {
        assertThat(DeviceCheck.run(hardware())).hasSize(11).allMatch(DeviceCheck.Result::passed);
    }

    @Test
    void everyOperationAgreesWithTheEvaluator() {
        List<Op> ops = List.copyOf(EnumSet.range(Op.ADD, Op.ERFC));
        double[] input = new Random(5).doubles(302, 0.05, 0.95).toArray();
        try (Device device = hardware().open()) {
            Element source = device.constant(input).element();
            Buffer output = device.doubles(300L * ops.size());
            Kernel kernel = new Kernel("operations");
            List<Expr> roots = ops.stream()
                    .map(op -> Expr.apply(
                            op,
                            IntStream.range(0, op.arity())
                                    .mapToObj(k -> source.get(0, k).plus(Expr.of(op == Op.ACOSH ? 1 : 0)))
                                    .toArray(Expr[]::new)))
                    .toList();
            IntStream.range(0, ops.size())
                    .forEach(k -> kernel.store(output.element().offset(300 * k), roots.get(k)));
            device.launch(kernel, Box.of(300)).run();
            assertThat(device.download(output))
                    .containsExactly(
                            IntStream.range(0, output.length())
                                    .mapToDouble(k -> new Evaluator(roots.get(k / 300))
                                            .at(symbol -> input[k % 300 + ((Element) symbol).shift()]))
                                    .toArray(),
                            within(1e-12));
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "checks/schroedinger-phase | space.cells=389 | time.steps=1",
                "checks/robin | space.cells=8101 | time.steps=1",
                "checks/porous-medium | space.order=2 | time.steps=2",
                "paper/advection-diffusion-2d | space.points=41,40 | time.steps=1"
            })
    void solvesAgreeWithTheCpu(String name, String size, String steps) {
        compare(Fixtures.file(name, size, steps, "time.scheme=dirk-5-4-1"));
    }

    @ParameterizedTest
    @CsvSource({"gmres, multigrid, free", "bicgstab, jacobi, assembled", "cg, ilu0, free"})
    void krylovMethodsAgreeWithTheCpu(String method, String preconditioner, String matrix) {
        compare(Fixtures.file(
                "checks/mixed-derivative",
                "space.cells=13,10",
                "domain.t=0,0.02",
                "time.steps=1",
                "time.scheme=dirk-5-4-1",
                "solver.linear=" + method,
                "solver.preconditioner=" + preconditioner,
                "solver.matrix=" + matrix,
                "solver.vendor_library=" + method.equals("bicgstab")));
    }

    @ParameterizedTest
    @CsvSource({"uv-film, 0.1", "strip-heater, 1", "spinodal, 1", "two-conditions-on-one, 0.01"})
    void wallFluxesAndJumpsAgreeWithTheCpu(String name, double end) {
        compare(Fixtures.file(
                "conservation/" + name,
                "space.cells=14",
                "domain.t=0," + end,
                "time.steps=1",
                "time.scheme=dirk-5-4-1"));
    }

    @Tag("slow")
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "plates/clamped | space.cells=23,18",
                "plates/ringing | space.cells=14",
                "plates/cahn-hilliard | space.cells=14",
                "plates/block | space.cells=7,12,8",
                "plates/clamped | space.cells=15 solver.preconditioner=dissection",
                "plates/clamped | space.cells=15 solver.linear=banded",
                "checks/mixed-derivative | space.cells=9,60 time.steps=1 solver.linear=banded",
                "checks/schroedinger-phase | space.cells=1500 space.order=8 time.steps=1",
                "fronts/blast-2d | space.cells=12 domain.t=0,1e-4 time.steps=1 time.scheme=dirk-5-4-1"
            })
    void sturdySolversAgreeWithTheCpu(String name, String assignments) {
        compare(Fixtures.file(name, assignments.split(" ")));
    }

    @Test
    void shocksAgreeWithTheCpu() {
        frontsAgreeWithTheCpu("fronts/sod", 0.02, 3);
    }

    @Tag("slow")
    @ParameterizedTest
    @CsvSource({"fronts/buckley-leverett, 0.02, 3", "fronts/blast-2d, 0.004, 2", "fronts/freezing, 60, 1"})
    void frontsAgreeWithTheCpu(String name, double end, int steps) {
        compare(Fixtures.file(name, "space.cells=12", "domain.t=0," + end, "time.steps=" + steps));
    }

    @ParameterizedTest
    @CsvSource({"tank, 1", "quench-event, 1.5"})
    void integralsAndEventsAgreeWithTheCpu(String name, double end) {
        compare(Fixtures.file(
                "language/" + name, "space.cells=10", "domain.t=0," + end, "time.steps=1", "time.scheme=dirk-5-4-1"));
    }

    @Test
    void adaptiveExplicitStepsAgreeWithTheCpu() {
        compare(Fixtures.file(
                "fronts/rotating-hill",
                "space.cells=12",
                "domain.t=0,0.2",
                "time.max_step=0.1",
                "time.rtol=1e-3",
                "space.shocks=false"));
    }

    @Test
    void periodicMultigridAgreesWithTheCpu() {
        compare(Fixtures.example(
                "gray-scott", "space.cells=15,12", "domain.t=0,1", "time.steps=1", "time.scheme=dirk-5-4-1"));
    }

    @Test
    void aBrickAgreesWithTheCpu() {
        compare(Fixtures.file(
                "core/brick", "space.cells=7,12,6", "domain.t=0,0.02", "time.steps=1", "time.scheme=dirk-5-4-1"));
    }

    @Test
    void noArrayCrossesInsideTheTimeLoop() {
        Settings plate = Fixtures.file(
                "checks/mixed-derivative",
                "space.cells=13,10",
                "time.steps=2",
                "time.scheme=dirk-5-4-1",
                "solver.linear=gmres");
        Traffic quiet = Simulation.run(plate, hardware()).traffic();
        assertThat(quiet.launches()).isPositive();
        assertThat(quiet.arrayTransfers()).isZero();
        assertThat(quiet.bytesTransferred())
                .as("at most a column of GMRES's Hessenberg matrix in each read")
                .isLessThanOrEqualTo(31 * 8 * quiet.synchronisations());
        assertThat(Simulation.run(plate, hardware(), run -> run.onFrame(frame -> {}))
                        .traffic()
                        .arrayTransfers())
                .isEqualTo(2);
    }

    /** Tens of kernels each, so CI runs this where compiling is quick. */
    @Tag("slow")
    @ParameterizedTest
    @MethodSource("org.molten.solver.BackendSuite#examples")
    void everyExampleAgreesWithTheCpu(String name) {
        int dimensions = Fixtures.plan(Fixtures.example(name)).model().grid().dimensions();
        if (Fixtures.plan(Fixtures.example(name)).model().grid().geometry().steady()) {
            compare(Fixtures.example(name, "space.cells=" + (dimensions == 1 ? "1701" : "23,22")));
            return;
        }
        compare(Fixtures.example(
                name,
                "space.cells="
                        + (dimensions == 3
                                ? "13,12,14"
                                : dimensions == 2 ? name.equals("drum") ? "9" : "47,46" : "1701"),
                "domain.t=0,1e-4",
                "output.every=1",
                "time.steps=1",
                Fixtures.plan(Fixtures.example(name)).model().structure().shocks()
                        ? "time.scheme=auto"
                        : "time.scheme=dirk-5-4-1"));
    }

    static List<String> examples() throws IOException {
        try (Stream<Path> files = Files.list(Fixtures.ROOT.resolve("examples"))) {
            return files.map(file -> file.getFileName().toString())
                    .filter(name -> name.endsWith(".toml"))
                    .map(name -> name.replace(".toml", ""))
                    .sorted()
                    .toList();
        }
    }
}
