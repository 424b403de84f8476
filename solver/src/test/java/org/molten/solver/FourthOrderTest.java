package org.molten.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.molten.solver.time.Work;

@Tag("slow")
class FourthOrderTest {
    private static Outcome solve(String name, int cells, String... assignments) {
        return Fixtures.solve(Fixtures.with(Fixtures.file(name, "space.cells=" + cells), assignments));
    }

    @ParameterizedTest
    @CsvSource({"clamped, 0.00126532, 2e-5", "pinned, 0.0101287, 1e-4", "bridge, 0.01309, 5e-4"})
    void platesBendAsTheSeriesSay(String name, double factor, double share) {
        assertThat(solve("plates/" + name, 71).reports().get("factor")).isCloseTo(factor, within(share * factor));
    }

    @ParameterizedTest
    @CsvSource({
        "plates/clamped, 30, 203",
        "plates/cahn-hilliard, 32, 90",
        "plates/ringing, 24, 75",
        "plates/block, 12, 25",
        "speed/swift-hohenberg-2d, 64, 150"
    })
    void iterationsDoNotGrowWithTheGrid(String name, int coarse, int fine) {
        String[] shorter = name.startsWith("speed") ? new String[] {"time.steps=3"} : new String[0];
        Work few = solve(name, coarse, shorter).work();
        Work many = solve(name, fine, shorter).work();
        assertThat(many.strategy().preconditionerName()).isEqualTo("multigrid");
        assertThat((double) many.linearIterations() / many.newtonIterations())
                .isLessThan(Math.min(16, 1.5 * few.linearIterations() / few.newtonIterations()));
    }

    @ParameterizedTest
    @CsvSource({"ringing, 32, 2e-5", "block, 20, 3e-4"})
    void modesDecayAndRingAtTheirRates(String name, int cells, double error) {
        assertThat(Fixtures.errors(solve("plates/" + name, cells)).max()).isLessThan(error);
    }

    @Test
    void longCellsTakeFewIterationsToo() {
        Work work = Fixtures.solve(Fixtures.file("plates/clamped", "space.cells=16,120"))
                .work();
        assertThat(work.strategy().preconditionerName()).isEqualTo("multigrid");
        assertThat(work.linearIterations()).isLessThan(16 * work.newtonIterations());
    }

    @Test
    void multigridAgreesWithTheDirectSolver() {
        assertThat(solve("plates/cahn-hilliard", 21).last().state())
                .containsExactly(
                        solve("plates/cahn-hilliard", 21, "solver.linear=banded")
                                .last()
                                .state(),
                        within(1e-8));
    }
}
