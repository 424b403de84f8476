package org.molten.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.molten.schemes.Schemes;
import org.molten.solver.control.SolveException;
import org.molten.solver.input.Settings;

/** Explicit steps, and the choice between them and implicit ones. */
class ExplicitStepsTest {
    private static final String INFLOW = """
            equations = "u_t + u_x = 0"
            domain = { x = [0, 1], t = [0, 0.7] }
            manufactured.u = "(1 + x)/(1 + t)"
            boundary.left = "u"
            """;

    private static double order(String scheme) {
        double[] errors = IntStream.of(40, 160)
                .mapToDouble(cells -> {
                    Outcome outcome = Fixtures.solve(Fixtures.text(
                            INFLOW, "time.scheme=" + scheme, "space.cells=" + cells, "time.steps=" + cells));
                    assertThat(outcome.work().newtonIterations()
                                    + outcome.work().linearIterations())
                            .isZero();
                    return Fixtures.errors(outcome).max();
                })
                .toArray();
        return Math.log(errors[0] / errors[1]) / Math.log(4);
    }

    @Test
    void weakStageOrderKeepsTheOrderUnderAMovingInflow() {
        assertThat(order("erk-7-4-4")).isGreaterThan(3.6);
        assertThat(order("erk-4-4-1")).isLessThan(2.6);
    }

    static List<String> schemes() {
        return Schemes.NAMES.stream()
                .filter(name -> Schemes.named(name).isExplicit())
                .toList();
    }

    @ParameterizedTest
    @MethodSource("schemes")
    void everySchemeMeetsItsToleranceAndLocatesAnEvent(String scheme) {
        Settings spring = Fixtures.text(
                "equations = ['p_t = q', 'q_t = -p']\ndomain.t = [0, 10]\ninitial = { p = 1, q = 0 }\ntime.stop_when = 'p < -0.5'",
                "time.scheme=" + scheme);
        assertThat(Fixtures.solve(spring).last().t()).isCloseTo(2 * Math.PI / 3, within(5e-6));
        assertThat(Fixtures.solve(Fixtures.file("checks/pulse", "time.scheme=" + scheme, "space.cells=8"))
                        .last()
                        .range("u")
                        .high())
                .isCloseTo(1, within(1e-5));
    }

    @Test
    void theStepsThatAMessageAsksForAreStable() {
        Settings few = Fixtures.text(INFLOW, "time.scheme=erk-7-4-4", "time.steps=20");
        String message =
                assertThrows(SolveException.class, () -> Fixtures.solve(few)).getMessage();
        assertThat(message).contains("unstable");
        int needed = Integer.parseInt(message.replaceAll(".*at least (\\d+) steps.*", "$1"));
        // The fastest wave of differences of order 4 has the frequency 1.37/h, and the scheme's limit is 2.83.
        assertThat(needed).isBetween((int) (0.7 * 1.37 * 200 / 2.83), 90);
        assertThat(Fixtures.error(Fixtures.with(few, "time.steps=" + needed))).isLessThan(1e-6);
    }

    /** The solution is cos(t) or sin(x)·cos(t) whatever the stiffness is. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "if(t < 100, 1, 1e6) | erk-7-4-4, esdirk-9-4-4",
                "if(t < 20, 1e6, 1) | esdirk-9-4-4, erk-7-4-4",
                "1 | erk-7-4-4",
                "1e6 | esdirk-9-4-4"
            })
    void theStepsChangeOverWithTheStiffness(String stiffness, String schemes) {
        Outcome outcome = Fixtures.solve(Fixtures.text(
                "equations = 'u_t = -k*(u - cos(t)) - sin(t)'\ndomain.t = [0, 600]\nexact.u = 'cos(t)'\nlet.k = '"
                        + stiffness + "'"));
        assertThat(String.join(", ", outcome.work().schemes())).isEqualTo(schemes);
        assertThat(Fixtures.errors(outcome).max()).isLessThan(1e-5);
        assertThat(outcome.work().steps()).isLessThan(10_000);
    }

    /** The pulse leaves through a condition that ties pressure to velocity, and nothing comes back. */
    @Test
    void anAbsorbingEndLetsAWaveOut() {
        Outcome outcome = Fixtures.solve(Fixtures.text("""
                equations = ["p_t + 4*v_x = 0", "v_t + p_x = 0"]
                domain = { x = [0, 1], t = [0, 1.2] }
                initial = { p = "exp(-100*(x - 0.5)^2)", v = 0 }
                boundary = { left = "v = 0", right = "p = 2*v" }
                time.scheme = "erk-7-4-4"
                """));
        assertThat(outcome.work().newtonIterations()).isZero();
        assertThat(Arrays.stream(outcome.last().state())).allMatch(value -> Math.abs(value) < 1e-4);
    }

    /** Such a run named no scheme, so it is not the user's choice that would be unstable. */
    @Test
    void fixedStepsThatTheWavesOutrunAreDivided() {
        Outcome outcome = Fixtures.solve(Fixtures.file("fronts/breaking-wave", "time.steps=5"));
        assertThat(outcome.last().at("u", 2.5)[0]).isCloseTo(0.79253, within(1e-3));
    }
}
