package org.molten.solver;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.management.ManagementFactory;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.molten.kernels.Device;
import org.molten.kernels.cpu.CpuBackend;
import org.molten.solver.input.Settings;

class CpuTest extends BackendSuite {
    @Override
    String backend() {
        return "cpu";
    }

    @Test
    void resultsRepeatExactly() {
        Settings plate = Fixtures.example("hot-spot-2d", "space.cells=150", "time.steps=4", "solver.linear=gmres");
        assertThat(Fixtures.solve(plate).last().state())
                .isEqualTo(Fixtures.solve(plate).last().state());
    }

    @Test
    void vectorsAndPlainLoopsRoundAlikeInEveryPrecision() {
        Simulation plate = new Simulation(
                Fixtures.plan(Fixtures.example(
                        "hot-spot-2d",
                        "space.cells=18,7",
                        "time.steps=1",
                        "time.scheme=dirk-5-4-1",
                        "solver.tolerance=1e-4")),
                0);
        try (Device plain = new Device(new CpuBackend(1, CpuBackend.Simd.NEVER));
                Device vectors = new Device(new CpuBackend(1, CpuBackend.Simd.ALWAYS))) {
            assertThat(CpuBackend.hasSimd()).isTrue();
            assertThat(plate.run(vectors, List.of()).last().state())
                    .isEqualTo(plate.run(plain, List.of()).last().state());
        }
    }

    @Test
    void aScalarPlateTakesUnder300BytesAnUnknown() {
        try (Device device = new Device(new CpuBackend(1))) {
            Settings plate = Settings.read(Fixtures.ROOT.resolve("benchmarks/problems/allen-cahn-2d.toml"));
            new Simulation(Fixtures.plan(Fixtures.with(plate, "space.cells=300", "domain.t=0,1e-3", "time.steps=1")), 0)
                    .run(device, List.of());
            assertThat(device.mostBytesHeld() / (301.0 * 301)).isBetween(100.0, 300.0);
        }
    }

    @Test
    void stepsAllocateAlmostNothing() {
        com.sun.management.ThreadMXBean threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
        double[] allocated = new double[2];
        // Vector code allocates whenever the JIT is recompiling it, which no test can foresee.
        try (Device device = new Device(new CpuBackend(1, CpuBackend.Simd.NEVER))) {
            new Simulation(Fixtures.plan(Fixtures.file("checks/mixed-derivative", "time.steps=100")), 0)
                    .onStep(moment -> allocated[moment.t() < 0.25 ? 0 : 1] = threads.getCurrentThreadAllocatedBytes())
                    .run(device, List.of());
        }
        // What is left is the few words that tell the observer of the step.
        assertThat((allocated[1] - allocated[0]) / 50).isLessThan(500);
    }
}
