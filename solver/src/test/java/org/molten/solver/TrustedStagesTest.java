package org.molten.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.molten.solver.control.SolveException;
import org.molten.solver.input.Settings;

/** A stage is accepted only when it is solved, and the start and the stop conditions mean what they say. */
class TrustedStagesTest {
    static List<String> core() throws IOException {
        return Expectations.folder("core");
    }

    @ParameterizedTest
    @MethodSource("core")
    void meetsItsExpectations(String name) throws IOException {
        Expectations.check(name, Hardware.of("cpu"));
    }

    /** u_t = -rate·(u - v·cos t) - cube·u³, and likewise for v, with rates from 1 to 1e8. */
    private record Stiff(double[] rates, double[] cubes, double[] start) {
        static Stiff random(Random random) {
            return new Stiff(
                    random.doubles(2, 0, 8).map(power -> Math.pow(10, power)).toArray(),
                    random.doubles(2, 0, 4).map(power -> Math.pow(10, power)).toArray(),
                    random.doubles(2, 0.5, 2).toArray());
        }

        double rate(int c, double t, double[] y) {
            return -rates[c] * (y[c] - 0.5 * y[1 - c] * Math.cos(t) - 0.3) - cubes[c] * Math.pow(y[c], 3);
        }

        Settings settings(String unrelated, double size) {
            return Fixtures.text(
                    """
                    equations = ["u_t = -a*(u - 0.5*v*cos(t) - 0.3) - p*u^3", "v_t = -b*(v - 0.5*u*cos(t) - 0.3) - q*v^3", "%s"]
                    domain.t = [0, 1]
                    let = { a = %s, b = %s, p = %s, q = %s }
                    initial = { u = %s, v = %s, n = %s }
                    """.formatted(unrelated, rates[0], rates[1], cubes[0], cubes[1], start[0], start[1], size));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"time.steps=40", "time.rtol=1e-7"})
    void anUnrelatedUnknownOfAnySizeChangesNothing(String stepping) {
        Random random = new Random(11);
        for (int trial = 0; trial < 12; trial++) {
            Stiff system = Stiff.random(random);
            String scheme = "time.scheme=dirk-7-4-4";
            Frame alone = Fixtures.solve(Fixtures.with(system.settings("n_t = 0", 0), stepping, scheme))
                    .last();
            for (double size : new double[] {1e-20, Math.pow(10, random.nextInt(-19, 20)), 1e20}) {
                Frame beside = Fixtures.solve(Fixtures.with(system.settings("n_t = -n", size), stepping, scheme))
                        .last();
                for (String unknown : List.of("u", "v")) {
                    assertThat(beside.at(unknown)[0])
                            .as("trial %d beside %s", trial, size)
                            .isCloseTo(alone.at(unknown)[0], within(stepping.contains("steps") ? 1e-11 : 1e-6));
                }
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"1e-20, gmres", "1e20, gmres", "1e20, bicgstab", "1e20, multigrid"})
    void norDoesItWithAnIterativeSolver(double size, String method) {
        String plate = """
                equations = ["u_t = 0.1*laplace(u) - 50*u^3", "n_t = laplace(n)"]
                domain = { x = [0, 1], y = [0, 1], t = [0, 0.2] }
                initial = { u = "sin(pi*x)*sin(pi*y)", n = "%s*x*(1 - x)*y*(1 - y)" }
                boundary.all = ["u = 0", "n = 0"]
                space.cells = 16
                time.steps = 10
                """;
        assertThat(Fixtures.solve(Fixtures.text(plate.formatted(size), "solver.linear=" + method))
                        .last()
                        .at("u", 0.5, 0.5)[0])
                .isCloseTo(
                        Fixtures.solve(Fixtures.text(plate.formatted(1), "solver.linear=banded"))
                                .last()
                                .at("u", 0.5, 0.5)[0],
                        within(1e-8));
    }

    /** Each step of backward Euler is one stage. The Jacobian is diagonally dominant, so the residual bounds the error. */
    @Test
    void eachAcceptedStageSatisfiesItsEquation(@TempDir Path folder) throws IOException {
        Path euler = Files.writeString(folder.resolve("euler.json"), "{\"A\": [[1]], \"b\": [1]}");
        Random random = new Random(12);
        for (int trial = 0; trial < 30; trial++) {
            Stiff system = Stiff.random(random);
            List<Frame> frames = new ArrayList<>();
            Simulation.run(
                    Fixtures.with(
                            system.settings("n_t = -n", Math.pow(10, random.nextInt(-20, 21))),
                            "time.steps=50",
                            "time.scheme=" + euler),
                    Hardware.of("cpu"),
                    run -> run.onStep(moment -> frames.add(moment.frame().get())));
            assertThat(frames).hasSize(51);
            for (int step = 1; step < frames.size(); step++) {
                Frame now = frames.get(step);
                double[] y = {now.at("u")[0], now.at("v")[0]};
                for (int c = 0; c < 2; c++) {
                    double before = frames.get(step - 1).at(c == 0 ? "u" : "v")[0];
                    double residual = (y[c] - before) * 50 - system.rate(c, now.t(), y);
                    double diagonal = 50 + system.rates[c] + 3 * system.cubes[c] * y[c] * y[c];
                    assertThat(Math.abs(residual / diagonal))
                            .as("trial %d, step %d", trial, step)
                            .isLessThan(1e-12);
                }
            }
        }
    }

    /** The solution 1/(1 - t) ends at t = 1. */
    @Test
    void anUnsolvableFixedStepFailsByNameAndKeepsItsFrames() {
        List<Double> times = new ArrayList<>();
        Settings blowUp = Fixtures.text(
                "equations = 'u_t = u^2'\ndomain.t = [0, 2]\ninitial.u = 1\ntime.steps = 20\noutput.every = 0.25");
        assertThatThrownBy(() ->
                        Simulation.run(blowUp, Hardware.of("cpu"), run -> run.onFrame(frame -> times.add(frame.t()))))
                .isInstanceOf(SolveException.class)
                .hasMessageContaining("could not be solved");
        assertThat(times).startsWith(0.0, 0.25, 0.5, 0.75);
    }

    private static Frame first(Settings settings) {
        List<Frame> frames = new ArrayList<>();
        Simulation.run(
                settings,
                Hardware.of("cpu"),
                run -> run.onStep(moment -> frames.add(moment.frame().get())));
        return frames.get(0);
    }

    @ParameterizedTest
    @CsvSource({"1e9, time.steps=10", "1e15, time.steps=10", "1e9, time.rtol=1e-6"})
    void theFirstFrameIsTheInitialValueWithOnlyConstraintsAdjusted(double rate, String stepping) {
        String decay = "domain.t = [0, 1]\ninitial.u = 1\nlet.r = " + rate + "\n";
        assertThat(first(Fixtures.text(decay + "equations = 'u_t = -r*u'", stepping))
                        .at("u")[0])
                .isCloseTo(1, within(1e-14));
        Frame constrained =
                first(Fixtures.text(decay + "initial.w = 0\nequations = ['u_t = -r*u', 'w = 3*u']", stepping));
        assertThat(constrained.at("u")[0]).isCloseTo(1, within(1e-14));
        assertThat(constrained.at("w")[0]).isCloseTo(3, within(1e-8));
    }

    private static Settings rod(String start, String stop) {
        return Fixtures.text(
                "equations = 'u_t = -1'\ndomain = { x = [0, 1], t = [0, 2] }",
                "initial.u=" + start,
                "time.stop_when=" + stop);
    }

    @ParameterizedTest
    @CsvSource({"exp(40*x), min(u) < 0.5, 0.5", "-exp(40*x), max(u) < -1.25, 0.25", "x - 2, min(u) < -3, 1"})
    void extremesAreSigned(String start, String stop, double time) {
        assertThat(Fixtures.solve(rod(start, stop)).last().t()).isCloseTo(time, within(1e-9));
    }

    @ParameterizedTest
    @ValueSource(strings = {"sqrt(u) > 5", "max(log(u)) > 5", "not (sqrt(u(0.5)) < 5)", "mean(sqrt(u)) > 5"})
    void aStopConditionThatIsNotANumberIsAnError(String stop) {
        assertThatThrownBy(() -> Fixtures.solve(rod("1", stop)))
                .isInstanceOf(SolveException.class)
                .hasMessageContaining("stop_when");
    }

    @Test
    void soIsSuchATestInAnEquation() {
        Settings settings =
                Fixtures.text("equations = 'u_t = if(sqrt(u) > 5, -2, -1)'\ndomain.t = [0, 2]\ninitial.u = 1");
        assertThatThrownBy(() -> Fixtures.solve(settings)).isInstanceOf(SolveException.class);
    }
}
