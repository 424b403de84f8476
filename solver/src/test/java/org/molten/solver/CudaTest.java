package org.molten.solver;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.molten.kernels.Device;
import org.molten.solver.input.Settings;
import org.molten.solver.time.Work;

/** Runs on a card, or under native/emulate. */
class CudaTest extends BackendSuite {
    @Override
    String backend() {
        return "cuda";
    }

    static Stream<Arguments> referenceRows() throws IOException {
        return Files.readAllLines(Fixtures.ROOT.resolve("solver/src/test/resources/reference-errors.csv")).stream()
                .map(line -> line.split(",", -1))
                .filter(row -> row[0].equals("heat-kappa-x") || row[0].equals("burgers"))
                .map(row -> Arguments.of(row[0], row[1], Integer.valueOf(row[2]), number(row[3]), number(row[4])));
    }

    private static Double number(String cell) {
        return cell.isEmpty() ? null : Double.valueOf(cell);
    }

    @ParameterizedTest
    @MethodSource("referenceRows")
    void matchesTheReferenceErrors(String problem, String scheme, int steps, Double error, Double gradientError) {
        ReferenceErrorsTest.check(hardware(), Fixtures.file("paper/" + problem), scheme, steps, error, gradientError);
    }

    @ParameterizedTest
    @ValueSource(strings = {"multigrid", "ilu0"})
    void solvesTheMixedDerivative(String preconditioner) {
        Outcome outcome = Simulation.run(
                Fixtures.file("checks/mixed-derivative", "solver.preconditioner=" + preconditioner), hardware());
        assertThat(Fixtures.errors(outcome).max()).isLessThan(1e-6);
        // One read for each iteration, two around each solve, one for Newton's test, and one for each step's error.
        Work work = outcome.work();
        assertThat(outcome.traffic().synchronisations())
                .isLessThanOrEqualTo(work.linearIterations() + 3 * work.newtonIterations() + work.steps());
    }

    @ParameterizedTest
    @CsvSource({"small-minimum,", "stiffness-ends,", "two-scales,", "brick, 18", "cube, 14"})
    void meetsTheCoreExpectations(String name, Integer cells) throws IOException {
        Expectations.check(
                "core/" + name, hardware(), cells == null ? new String[0] : new String[] {"space.cells=" + cells});
    }

    @Test
    void aSolveFreesItsMemory() {
        Settings rod = Fixtures.file("checks/robin", "time.steps=1");
        Simulation.run(rod, hardware());
        long before = freeBytes();
        Simulation.run(rod, hardware());
        assertThat(freeBytes()).isEqualTo(before);
    }

    private long freeBytes() {
        try (Device device = hardware().open()) {
            return device.capacity();
        }
    }
}
