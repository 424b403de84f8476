package org.molten.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.molten.solver.archive.Values;
import org.molten.solver.input.Settings;

class ResumeTest {
    /** Nonlinear and linear, direct and iterative, fixed and adaptive, with breakpoints and a change of stage solver. */
    static Stream<Settings> problems() {
        return Stream.of(
                Fixtures.example("furnace-wall", "time.rtol=1e-3", "time.scheme=dirk-7-4-4", "space.cells=30"),
                Fixtures.example("gray-scott", "space.cells=14", "domain.t=0,300"),
                Fixtures.example(
                        "hot-spot-2d", "space.cells=14", "time.steps=6", "equations=u_t = u_xx + u_yy + u - u^3"),
                Fixtures.file("paper/heat", "space.cells=50", "time.steps=5", "solver.tolerance=1e-7"),
                Fixtures.file("core/brick", "space.cells=7,8,6", "time.rtol=1e-3"),
                Fixtures.example("rotating-hill", "space.cells=20", "time.steps=6"),
                Fixtures.example("rotating-hill", "space.cells=20", "time.steps=6", "space.shocks=false"),
                Fixtures.file("language/thermostat", "space.cells=20", "time.rtol=1e-3", "domain.t=0,30000"),
                Fixtures.file("language/bouncing-ball"),
                Fixtures.file("numbers/moved-heater", "space.cells=20", "time.rtol=1e-3"),
                Fixtures.file("numbers/clock-time", "space.cells=20", "time.rtol=1e-3"),
                Fixtures.file("language/tank", "space.cells=20", "time.rtol=1e-3"),
                Fixtures.example("drum", "space.points=8", "time.rtol=1e-3"),
                Fixtures.file("paper/burgers-wave", "space.cells=60", "time.rtol=1e-3", "time.scheme=dirk-5-5-1"));
    }

    @ParameterizedTest
    @MethodSource("problems")
    void aResumedRunEndsOnTheSameBits(Settings problem) {
        List<Map<String, Values>> snapshots = new ArrayList<>();
        Outcome unbroken = Simulation.run(
                problem,
                Hardware.of("cpu"),
                run -> run.onStep(moment -> {
                    Map<String, Values> snapshot = moment.snapshot().get();
                    snapshot.replaceAll((name, values) -> Values.of(values.toArray()));
                    snapshots.add(snapshot);
                }));
        assertThat(unbroken.last().state())
                .isEqualTo(Fixtures.solve(problem).last().state());
        for (int k = 0; k < snapshots.size(); k += 1 + snapshots.size() / 12) {
            Map<String, Values> snapshot = snapshots.get(k);
            Outcome resumed = Simulation.run(problem, Hardware.of("cpu"), run -> run.resumingFrom(snapshot));
            assertThat(resumed.last().state())
                    .as("from step %d", k)
                    .isEqualTo(unbroken.last().state());
            assertThat(resumed.work()).isEqualTo(unbroken.work());
        }
    }

    /** The first release kept no stored quantity beside its owner. */
    @Test
    void aSnapshotWithoutStoredQuantitiesIsCompleted() {
        Settings whole = Fixtures.file("fronts/freezing", "space.cells=20");
        Frame half = Fixtures.solve(Fixtures.with(whole, "domain.t=0,1800")).last();
        Map<String, Values> old = Map.of(
                "t",
                Values.of(new double[] {1800}),
                "steps",
                Values.of(new double[] {100}),
                "u",
                Values.of(Arrays.copyOf(half.state(), 21)));
        Frame resumed = Simulation.run(whole, Hardware.of("cpu"), run -> run.resumingFrom(old))
                .last();
        assertThat(resumed.at("T", 0.01)[0])
                .isCloseTo(Fixtures.solve(whole).last().at("T", 0.01)[0], within(2e-3));
    }
}
