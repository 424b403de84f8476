package org.molten.solver.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.molten.discretizations.choice.Choice;
import org.molten.solver.Expectations;
import org.molten.solver.Fixtures;
import org.molten.solver.Hardware;
import org.molten.solver.Outcome;
import org.molten.solver.input.Settings;
import org.molten.solver.linear.stage.SolverOptions;

/** The method is one thing: it can be pinned, and nothing but the problem decides it. */
class MethodTest {
    private static final String BURGERS = """
   equations = "u_t + u*u_x = 0"
   domain = { x = [0, "2*pi"], t = [0, 1.5], periodic = ["x"] }
   initial.u = "0.5 + sin(x)"
   space.cells = 60
   """;

    private static double[] bits(Settings problem) {
        return Fixtures.solve(problem).last().state();
    }

    static Stream<Settings> problems() {
        return Stream.of(
                Fixtures.text(BURGERS),
                Fixtures.text(BURGERS, "time.steps=4"),
                Fixtures.file("fronts/freezing", "space.cells=20"),
                Fixtures.file("fronts/groundwater", "space.cells=30"),
                Fixtures.file("language/steady-plate", "space.cells=16"),
                Fixtures.file("language/tank", "space.cells=20"),
                Fixtures.file("ode/robertson"),
                Fixtures.file("paper/heat", "space.cells=30", "solver.linear=gmres"),
                Fixtures.example("drum", "space.points=8", "time.rtol=1e-3"));
    }

    @ParameterizedTest
    @MethodSource("problems")
    void pinningEveryChoiceGivesTheSameBits(Settings problem) {
        Outcome open = Fixtures.solve(problem);
        Settings pinned = problem;
        for (Choice choice : open.choices()) {
            String value = choice.value() instanceof List<?> list && !list.isEmpty() && list.get(0) instanceof String
                    ? "['" + choice.text().replace(", ", "', '") + "']"
                    : choice.text();
            pinned = choice.key() == null ? pinned : pinned.with(choice.key(), value, "--set");
        }
        assertThat(pinned.fingerprintOfAll()).isNotEqualTo(problem.fingerprintOfAll());
        assertThat(bits(pinned)).isEqualTo(open.last().state());
    }

    @Test
    void aKnownSolutionChangesNoBit() {
        assertThat(bits(Fixtures.text(BURGERS, "exact.u=0"))).isEqualTo(bits(Fixtures.text(BURGERS)));
        assertThat(bits(Fixtures.file("fronts/freezing", "space.cells=20", "exact.T=0")))
                .isEqualTo(bits(Fixtures.file("fronts/freezing", "space.cells=20")));
    }

    @ParameterizedTest
    @ValueSource(strings = {"1.05 + sin(2*pi*x)*cos(t)", "1 + t*exp(-((x - 0.5)/0.02)^2)"})
    void aManufacturedSourceIsTheOneWrittenByHand(String solution) {
        Settings ring =
                Fixtures.text("domain = { x = [0, 1], t = [0, 0.5], periodic = ['x'] }\nspace.cells = 50\nlet.w = '"
                        + solution + "'");
        assertThat(bits(Fixtures.with(ring, "equations=u_t = dx(u^2*u_x)", "manufactured.u=w")))
                .containsExactly(
                        bits(Fixtures.with(ring, "equations=u_t = dx(u^2*u_x) + dt(w) - dx(w^2*dx(w))", "initial.u=w")),
                        within(1e-9));
    }

    @ParameterizedTest
    @ValueSource(strings = {"a", "k", "n", "speed", "off"})
    void anEventThatNeverFiresChangesNoBit(String name) {
        Settings rod = Fixtures.text("""
    equations = "u_t + speed*u_x = dx(if(x < a, k, 1)*u^n*u_x) + if(abs(x - a) < 0.003 and t < off, 100, 0)"
    let = { a = 0.31, k = 0.1, n = 2, speed = 0, off = 0.05 }
    domain = { x = [0, 1], t = [0, 0.1] }
    initial.u = 1
    boundary.all = "u_n = 0"
    space.cells = 20
    """);
        assertThat(bits(rod.withEvent("max(u) > 1e9", List.of(name + " = 1")))).isEqualTo(bits(rod));
    }

    @Test
    void anotherGridKeepsTheMethod() {
        Specification viscous = new Specification(Fixtures.text(BURGERS, "equations=u_t + u*u_x = 0.03*u_xx"));
        Plan coarse = viscous.discretise(new int[] {60});
        assertThat(coarse.model().structure().shocks()).isTrue();
        assertThat(viscous.discretise(new int[] {600}).model().structure().shocks())
                .isFalse();
        assertThat(viscous.discretise(new int[] {600}, coarse.choices())
                        .model()
                        .structure()
                        .shocks())
                .isTrue();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "true | true | false | 49999 | erk-7-4-4, esdirk-9-4-4",
                "true | true | false | 50000 | erk-7-4-4, esdirk-9-4-4, bdf-6",
                "true | false | false | 10 | esdirk-9-4-4",
                "false | true | false | 50000 | esdirk-9-4-4",
                "false | true | true | 10 | ssp-4-3-1",
                "true | false | true | 50000 | esdirk-9-4-4"
            })
    void steppers(boolean adaptive, boolean explicit, boolean shocks, int unknowns, String names) {
        assertThat(StepRule.steppers(new StepRule.Facts(adaptive, explicit, shocks, shocks, true, unknowns))
                        .text())
                .isEqualTo(names);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "paper/heat | banded",
                "language/tank | gmres+banded",
                "speed/diffusion-2d | multigrid, gmres+multigrid, gmres+dissection, gmres+ilu0, banded",
                "plates/clamped | gmres+multigrid, gmres+dissection, gmres+ilu0, banded"
            })
    void linearSolvers(String name, String ladder) {
        assertThat(String.join(
                        ", ",
                        Fixtures.plan(Fixtures.file(name, "space.cells=20"))
                                .choices()
                                .get(SolverOptions.LADDER)))
                .isEqualTo(ladder);
    }

    @Test
    void aRunRecordsItsSwitches() {
        assertThat(Fixtures.solve(Fixtures.file("ode/robertson")).switches())
                .extracting(Choice::value)
                .containsExactly("erk-7-4-4", "esdirk-9-4-4");
    }

    @Test
    void aListOfSchemesThatCannotWorkTogetherIsRefused() {
        assertThatThrownBy(() -> Fixtures.plan(Fixtures.text(BURGERS, "time.scheme=['erk-7-4-4', 'bdf-6']")))
                .hasMessageContaining("one that is implicit");
    }

    static List<String> samples() throws IOException {
        return Expectations.folder("choices");
    }

    @ParameterizedTest
    @MethodSource("samples")
    void samplesGiveTheirKnownValues(String name) throws IOException {
        Expectations.check(name, Hardware.of("cpu"));
    }
}
