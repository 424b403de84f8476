package org.molten.solver.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.molten.discretizations.choice.Choices;
import org.molten.discretizations.language.InputException;
import org.molten.schemes.Schemes;
import org.molten.schemes.Tableau;
import org.molten.solver.Expectations;
import org.molten.solver.Fixtures;
import org.molten.solver.Hardware;
import org.molten.solver.Outcome;
import org.molten.solver.control.SolveException;
import org.molten.solver.input.Settings;

/** Units, pulses, the grid check, error estimates and failures by name. */
class TrustTest {
    private static final String ROD = "domain = { x = [0, 1], t = [0, 1] }\n";

    private static Verdict run(Settings problem, boolean estimate) {
        return Study.run(new Request(problem, Hardware.of("cpu"), estimate, Choices.NONE), run -> run);
    }

    static List<String> problems() throws IOException {
        return Expectations.folder("trust");
    }

    @ParameterizedTest
    @MethodSource("problems")
    void problemsGiveTheirKnownValues(String name) throws IOException {
        Expectations.check(name, Hardware.of("cpu"));
    }

    @ParameterizedTest
    @ValueSource(longs = {2, 3, 4, 5, 6, 7, 9, 13, 14})
    void unitsAndUnrelatedUnknownsDoNotMatter(long seed) {
        List<Outcome> runs = new ArrayList<>();
        List<double[]> values = new ArrayList<>();
        for (int units = 0; units < 3; units++) {
            KnownProblem known = new KnownProblem(seed).symmetric().beside(units == 2 ? 1e19 : 0);
            Outcome outcome = Fixtures.solve(known.inUnits(units + 10 * seed));
            runs.add(outcome);
            values.add(known.withoutUnits(outcome.last()));
        }
        for (int k = 1; k < runs.size(); k++) {
            assertThat(values.get(k)).containsExactly(values.get(0), within(3e-6));
            assertThat((double) runs.get(k).work().steps())
                    .isCloseTo((double) runs.get(0).work().steps(), withinPercentage(25));
        }
    }

    /** Each source has the integral 1. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "exp(-((t - 0.613)/w)^2)/(w*sqrt(pi))",
                "sech((t - 0.2)/w)^2/(2*w)",
                "w/pi/(w^2 + (t - 0.77)^2)",
                "(tanh((t - 0.4)/w) - tanh((t - 0.4 - 3*w)/w))/(6*w)",
                "exp(-((mod(t, 0.05) - 0.013)/w)^2)/(20*w*sqrt(pi))",
                "exp(-(sin(pi*(7*t + 0.3))/(7*pi*w))^2)/(7*w*sqrt(pi))",
                "max(0, 1 - ((t - 0.3)/w)^2)*0.75/w",
                "if(t > 0.31, (t - 0.31)/w^2*exp(-(t - 0.31)/w), 0)"
            })
    void noPulseIsSteppedOver(String pulse) {
        String common = "let.w = 1e-6\nlet.q = '" + pulse + "'\ninitial.u = 2\n";
        assertThat(Fixtures.solve(Fixtures.text(common + "equations = 'u_t = q'\ndomain.t = [0, 1]"))
                        .last()
                        .at("u")[0])
                .isCloseTo(3, within(1e-4));
        assertThat(Fixtures.solve(
                                Fixtures.text(
                                        common + ROD
                                                + "equations = 'u_t = u_xx'\nboundary = { left = '-u_x = q', right = 'u_x = 0' }\nspace.cells = 20"))
                        .last()
                        .integral("u")[0])
                .isCloseTo(3, within(1e-4));
    }

    @ParameterizedTest
    @ValueSource(strings = {"linear", "spline"})
    void norIsOneInATable(String interpolation, @TempDir Path folder) throws IOException {
        Files.writeString(
                folder.resolve("q.csv"),
                IntStream.rangeClosed(0, 10_000)
                        .mapToObj(k -> k + "," + (k == 6113 ? 1 : 0))
                        .collect(Collectors.joining("\n")));
        Settings logged = Settings.parse(
                "equations = 'u_t = q(t)'\ndomain.t = [0, 1e4]\ninitial.u = 1\nlet.q = { file = 'q.csv', interpolation = '"
                        + interpolation + "' }",
                "logged",
                folder);
        assertThat(Fixtures.solve(logged).last().at("u")[0]).isCloseTo(2, within(1e-4));
    }

    @Test
    void fixedStepsThatMissAPulseSaySo() {
        assertThat(run(Fixtures.file("trust/laser-pulse", "time.steps=20"), false)
                        .warnings())
                .anyMatch(text -> text.contains("pulse"));
    }

    /** The clock runs while u = exp(t) is above 2. */
    @ParameterizedTest
    @CsvSource({"auto, 0", "esdirk-9-4-4, 0", "auto, 1e-30"})
    void anUnknownAtRestCanBeSwitchedOn(String scheme, String start) {
        Settings clock = Fixtures.text(
                "equations = ['u_t = u', 'w_t = if(u > 2, 1, 0)']\ndomain.t = [0, 1]\ninitial = { u = 1, w = " + start
                        + " }",
                "time.scheme=" + scheme);
        assertThat(Fixtures.solve(clock).last().at("w")[0]).isCloseTo(1 - Math.log(2), within(1e-5));
    }

    @Test
    void aGivenAtolIsKeptForItsUnknown() {
        String decay =
                "equations = ['a_t = -a', 'b_t = 0']\ndomain.t = [0, 20]\ninitial = { a = 1, b = 1 }\ntime.max_step = 20\n";
        assertThat(Fixtures.solve(Fixtures.text(decay + "time.atol = { b = 1 }"))
                        .last()
                        .at("a")[0])
                .isCloseTo(Math.exp(-20), withinPercentage(0.01));
        assertThat(Fixtures.solve(Fixtures.text(decay + "time.atol = { a = 1e-2 }"))
                        .work()
                        .steps())
                .isLessThan(25);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.5, 1e-1, 1e-2, 1e-4})
    void aLooseToleranceIsNeverWild(double rtol) {
        assertThat(Fixtures.solve(Fixtures.file("trust/loose-robertson", "time.rtol=" + rtol))
                        .last()
                        .at("c")[0])
                .isCloseTo(1, within(1e-3));
    }

    @Test
    void theCheckSeesAHillThatHasLeft() {
        Verdict verdict = run(
                Fixtures.text(
                        "equations = 'u_t + u_x = 1e-6*u_xx - 3*u'\ndomain = { x = [0, 1], t = [0, 20] }\ninitial.u = 'exp(-((x - 0.2)/0.008)^2)'\nboundary = { left = 'u = 0', right = 'u_x = 0' }"),
                false);
        assertThat(verdict.resolved()).isFalse();
        assertThat(verdict.warnings()).anyMatch(text -> text.matches(".*for u at x = .*, t = 0\\..*--cells \\d+.*"));
    }

    @Test
    void theCheckSeesAWaveThatTheNodesMiss() {
        assertThat(run(
                                Fixtures.text(
                                        ROD
                                                + "equations = 'u_t = 1e-7*u_xx'\ninitial.u = 'sin(402*pi*x)'\nboundary.all = 'u = 0'"),
                                false)
                        .resolved())
                .isFalse();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "fronts/sod",
                "fronts/buckley-leverett",
                "fronts/dam-break",
                "conservation/layered-wall",
                "conservation/step-start",
                "conservation/narrow-source"
            })
    void shocksAndJumpsRaiseNoAlarm(String name) {
        assertThat(run(Fixtures.file(name), false).warnings()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "paper/heat | space.cells=20 | time.rtol=1e-9",
                "paper/heat | space.cells=400 | time.steps=20",
                "paper/heat | space.cells=400 | time.rtol=1e-3",
                "paper/advection-diffusion-2d | space.points=8 | time.rtol=1e-8",
                "trust/narrow-hill | space.cells=200 | time.rtol=1e-6",
                "trust/thin-layer | space.cells=100 | time.rtol=1e-6",
                "core/brick | space.cells=8 | time.rtol=1e-4"
            })
    void theEstimateIsNearTheTrueError(String name, String size, String steps) {
        Verdict verdict = run(Fixtures.file(name, size, steps), true);
        assertThat(verdict.estimatedErrors().get("u")
                        / Fixtures.errors(verdict.outcome()).max())
                .isBetween(0.5, 10.0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"fd", "chebyshev"})
    void anAutomaticGridRefinesOnlyTheAxisThatNeedsIt(String method) {
        Verdict verdict = run(Fixtures.text("""
equations = "u_t = (u_xx + u_yy)/1601"
domain = { x = [0, 1], y = [0, 1], t = [0, 0.1] }
exact.u = "exp(-t)*cos(x)*sin(40*y)"
boundary.all = "u"
""", "space.method=" + method, "space.cells=auto"), false);
        int[] nodes = verdict.outcome().last().grid().shape();
        assertThat(Fixtures.errors(verdict.outcome()).max()).isLessThan(1e-4);
        assertThat(nodes[0]).isLessThan(35).isLessThan(nodes[1] / 2);
        assertThat(verdict.warnings()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "u_t = -u_xx | v_t = v_xx",
                "u_t = (0.5 - x)*u_xx | v_t = 1e9*v_xx",
                "u_t = v | v_t = -u_xx",
                "u_t = u_xx + 3e9*v_xx | v_t = v_xx + 1e-9*u_xx",
                "u_t = v_xx | v = u + u_xx",
                "u_t = u_xxxx | v_t = 0"
            })
    void illPosedEquationsAreRefused(String first, String second) {
        Settings ring = Fixtures.text(
                ROD + "equations = ['" + first + "', '" + second + "']\ninitial = { u = 'sin(2*pi*x)', v = 0 }",
                "domain.periodic=x");
        assertThatThrownBy(() -> Fixtures.plan(ring))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("ill-posed");
    }

    /** With frozen coefficients, their first derivatives would seem to feed these waves. */
    @ParameterizedTest
    @ValueSource(strings = {"1i*u_t = dx((2 + sin(2*pi*x))*u_x)", "u_t + dx(dx(dx((2 + sin(2*pi*x))*u))) = 0"})
    void dispersiveWavesInAVaryingMediumAreWellPosed(String equation) {
        assertThatCode(() -> Fixtures.plan(
                        Fixtures.text(ROD + "equations = '" + equation + "'\ninitial.u = 1", "domain.periodic=x")))
                .doesNotThrowAnyException();
    }

    /** With no slope at the walls, each is an ODE, whose time of failure is known. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "u^2/0.5 | blows up at t = 0.5",
                "-4*sqrt(u) - 1 | sqrt(u)",
                "log(0.25 - t) | log(0.25 - t)",
                "if(u < 1.1, 1, -1) | switch"
            })
    void failuresHaveNames(String source, String words) {
        Settings rod = Fixtures.text(ROD + "equations = 'u_t = u_xx + " + source
                + "'\ninitial.u = 1\nboundary.all = 'u_x = 0'\nspace.cells = 4\ntime.rtol = 1e-8");
        assertThatThrownBy(() -> Fixtures.solve(rod))
                .isInstanceOf(SolveException.class)
                .hasMessageContaining(words);
    }

    @Test
    void roundOffIsNamed() {
        Settings beam = Fixtures.text(
                "equations = 'u_t = -u_xxxx'\ndomain = { x = [0, 'pi'], t = [0, 1] }\ninitial.u = 'sin(x)'\nboundary.all = ['u = 0', 'u_xx = 0']\nspace.cells = 500000\ntime.steps = 1");
        assertThatThrownBy(() -> Fixtures.solve(beam)).hasMessageContaining("round-off swamps the fourth derivative");
    }

    /** Jameson's scheme has order 4 on linear problems, and 2 on others. */
    @Test
    void schemesForLinearProblemsAreFoundFromTheirConditions() {
        assertThat(Schemes.NAMES.stream().filter(name -> Schemes.named(name).isForLinearProblems()))
                .containsExactly("esdirk-19-4-7");
        assertThat(new Tableau(
                                "",
                                "",
                                new double[][] {{0}, {0.25, 0}, {0, 1.0 / 3, 0}, {0, 0, 0.5, 0}},
                                new double[] {0, 0, 0, 1},
                                null)
                        .isForLinearProblems())
                .isTrue();
    }
}
