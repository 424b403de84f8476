package org.molten.solver;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.molten.kernels.Device;
import org.molten.kernels.backends.KernelCheck;
import org.molten.solver.input.Settings;

/** Launches every kernel a few times, which is all that Oclgrind has time for: one loosely solved backward Euler step each. */
@Tag("oclgrind")
class OclgrindTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "checks/porous-medium | space.cells=1601",
                "checks/schroedinger-phase | space.cells=389",
                "checks/mixed-derivative | space.cells=44,43",
                "checks/mixed-derivative | space.cells=13,10 domain.periodic=x solver.linear=gmres",
                "checks/mixed-derivative | space.cells=5,4 solver.linear=bicgstab solver.preconditioner=jacobi solver.matrix=assembled",
                "checks/mixed-derivative | space.cells=5,4 solver.linear=cg solver.preconditioner=ilu0",
                "core/brick | space.cells=6,7,5 ",
                "plates/ringing | space.cells=11,10",
                "checks/mixed-derivative | space.cells=7,6 solver.preconditioner=dissection",
                "checks/mixed-derivative | space.cells=4,5 solver.linear=banded",
                "paper/advection-diffusion-2d | space.points=9,8 time.stop_when=max(u)+mean(u)>9"
            })
    void aStepAgreesWithTheCpu(String name, String assignments, @TempDir Path folder) throws IOException {
        Path euler = Files.writeString(folder.resolve("euler.json"), "{\"A\": [[1]], \"b\": [1]}");
        Settings problem = Fixtures.with(
                Fixtures.file(name, "domain.t=0,1e-4", "time.steps=1", "time.scheme=" + euler, "solver.tolerance=1e6"),
                assignments.split(" "));
        Outcome outcome = Simulation.run(problem, Fixtures.hardware("opencl"));
        assertThat(outcome.device()).contains("Oclgrind");
        assertThat(KernelCheck.difference(
                        Fixtures.solve(problem).last().state(), outcome.last().state()))
                .isLessThan(1e-8);
    }

    @Test
    void eachKindOfKernelAgreesWithTheCpu() {
        try (Device device = Fixtures.hardware("opencl").open()) {
            assertThat(KernelCheck.differences(device).values())
                    .allMatch(difference -> difference < KernelCheck.TOLERANCE);
        }
    }
}
