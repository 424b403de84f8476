package org.molten.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.molten.solver.archive.Values;
import org.molten.solver.input.Settings;

/** Large smooth runs are handed to the backward differentiation formula, and stay within their tolerance. */
class BdfCandidateTest {
    private static final String ROD = """
            equations = "u_t = u_xx + source"
            let.source = 0
            domain = { x = [0, 1], t = [0, 2] }
            space = { cells = 50000, order = 2 }
            """;

    /** A thermal wave, whose boundary values change all the time. */
    private static final Settings WAVE = Fixtures.text(ROD + """
            initial.u = "exp(-2*x)*cos(2*x)"
            boundary = { left = "u = cos(8*t)", right = "u = exp(-2)*cos(8*t - 2)" }
            exact.u = "exp(-2*x)*cos(8*t - 2*x)"
            """);

    @Test
    void itTakesFarFewerSolvesForTheSameTolerance() {
        Outcome chosen = Fixtures.solve(WAVE);
        Outcome named = Fixtures.solve(Fixtures.with(WAVE, "time.scheme=esdirk-9-4-4"));
        assertThat(chosen.work().schemes()).containsExactly("bdf-6", "esdirk-9-4-4");
        assertThat(named.work().schemes()).containsExactly("esdirk-9-4-4");
        assertThat(Fixtures.errors(chosen).max()).isLessThan(1e-6);
        assertThat(2 * chosen.work().newtonIterations()).isLessThan(named.work().newtonIterations());
    }

    @Tag("slow")
    @Test
    void aCheckpointAmongItsStepsGoesOnToTheSameBits() {
        List<Map<String, Values>> snapshots = new ArrayList<>();
        Outcome whole = Simulation.run(
                WAVE,
                Hardware.of("cpu"),
                run -> run.onStep(moment -> {
                    if (moment.t() > 0.9 && snapshots.isEmpty()) {
                        Map<String, Values> copy =
                                new HashMap<>(moment.snapshot().get());
                        copy.replaceAll((name, values) -> Values.of(values.toArray()));
                        snapshots.add(copy);
                    }
                }));
        assertThat(snapshots.get(0).get("multistep.active").toArray()).containsExactly(1);
        assertThat(Simulation.run(WAVE, Hardware.of("cpu"), run -> run.resumingFrom(snapshots.get(0)))
                        .last()
                        .state())
                .isEqualTo(whole.last().state());
    }

    /** Between insulated ends, the total is the integral of the source: sin(8t)/8, and the pulse's 50·w·√π. */
    @Tag("slow")
    @ParameterizedTest
    @ValueSource(doubles = {1e-2, 2e-3, 1e-5})
    void noPulseFallsBetweenItsSteps(double width) {
        Outcome outcome = Fixtures.solve(Fixtures.text(
                ROD + "initial.u = 0\nboundary.all = 'u_x = 0'",
                "let.source=2*x*cos(8*t) + 50*exp(-((t - 1.234)/" + width + ")^2)"));
        assertThat(outcome.work().schemes()).contains("bdf-6");
        assertThat(outcome.last().integral("u")[0])
                .isCloseTo(Math.sin(16) / 8 + 50 * width * Math.sqrt(Math.PI), within(3e-6));
    }

    /** The value at x = 0.5 first falls below -0.3 when 8t - 1 = acos(-0.3e) + 2π, among the times after 0.8. */
    @Tag("slow")
    @Test
    void aStopIsLocatedWithinOneOfItsSteps() {
        Outcome outcome = Fixtures.solve(Fixtures.with(WAVE, "time.stop_when=u(0.5) < -0.3 and t > 0.8"));
        assertThat(outcome.work().schemes()).contains("bdf-6");
        assertThat(outcome.last().t()).isCloseTo((1 + Math.acos(-0.3 * Math.E) + 2 * Math.PI) / 8, within(1e-6));
    }

    /** The short waves of fast advection turn far more than they decay, which the formula cannot follow with long steps. */
    @Tag("slow")
    @Test
    void modesThatItAmplifiesDoNotSpoilTheResult() {
        Outcome outcome = Fixtures.solve(Fixtures.text("""
                equations = "u_t + u_x = 1e-4*u_xx"
                domain = { x = [0, 1], t = [0, 2], periodic = ["x"] }
                space.cells = 50000
                initial.u = "sin(2*pi*x)"
                exact.u = "exp(-4e-4*pi^2*t)*sin(2*pi*(x - t))"
                """));
        assertThat(Fixtures.errors(outcome).max()).isLessThan(3e-6);
        assertThat(outcome.work().steps()).isLessThan(1000);
    }

    @Tag("slow")
    @Test
    void ranksShareItsSteps() {
        Settings plate = Fixtures.text("""
                equations = "u_t = laplace(u)"
                domain = { x = [0, 1], y = [0, 1], t = [0, 0.5] }
                boundary.all = "u"
                manufactured.u = "sin(x + 2*y + 12*t)"
                space.cells = 230
                """);
        ThreadRanks.run(2, ranks -> {
            Outcome outcome = Simulation.run(plate, new Hardware("cpu", 0, 1).among(ranks, 0));
            assertThat(outcome.work().schemes()).contains("bdf-6");
            return assertThat(Fixtures.errors(outcome).max()).isLessThan(1e-6);
        });
    }
}
