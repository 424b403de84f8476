package org.molten.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.molten.Problem;
import org.molten.Solution;
import org.molten.Solver;
import org.molten.discretizations.language.InputException;
import org.molten.solver.control.SolveException;
import org.molten.solver.input.Settings;

/** Other coordinates, steady states, integrals, events and reports. */
class WrittenFormsTest {
    static List<String> problems() throws IOException {
        return Expectations.folder("language");
    }

    @ParameterizedTest
    @MethodSource("problems")
    void problemsGiveTheirKnownValues(String name) throws IOException {
        Expectations.check(name, Hardware.of("cpu"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "ignition | let.heating=3.6 | no steady state",
                "steady-plate | boundary.bottom=T_n = 1;boundary.all=T_n = 0 | no unique steady state",
                "ignition | equations=u_xx = 0;boundary.left=u_x = u;boundary.right=2*u_x = u | no unique",
                "bouncing-ball | domain.t=0,10 | chatters at t = 4.06",
                "ball | boundary.left=u = 1 | takes no condition",
                "ball | equations=u_t = u_n | belongs to a side",
                "ball | equations=u_t = div(u) | takes a vector",
                "ball | equations=u_t = grad(u) | is a vector",
                "ball | equations=u_t = u_xx | this domain has r",
                "ball | report.average=u | one number",
                "ball | report.average=u(2) | not a point",
                "ball | report.average=integral(u, top) | a side",
                "ball | equations=u_t = laplace(u) + delta(r) | no volume",
                "ball | domain.theta=0,1 | have no theta",
                "steady-plate | time.steps=3 | needs a time",
                "tank | solver.linear=banded | need gmres",
                "thermostat | let.on=x | finite real number",
                "aquifer | initial.h=K(x) | takes 2 arguments",
                "string | equations=u_ttt = u_xx | too high"
            })
    void aMistakeIsNamed(String name, String assignments, String words) {
        assertThatThrownBy(() -> Fixtures.solve(Fixtures.file("language/" + name, assignments.split(";"))))
                .isInstanceOfAny(InputException.class, SolveException.class)
                .hasMessageContaining(words);
    }

    @Test
    void newWordsAreNotReserved() {
        Frame last = Fixtures.solve(Fixtures.text("""
equations = ["r_t = z + theta + u_n + dt + div + grad + mean + integral + delta + rand", "u_t = r"]
domain.t = [0, 1]
initial = { r = 0, u = 0 }
let = { z = 1, theta = 1, u_n = 1, dt = 1, div = 1, grad = 1, mean = 1, integral = 1, delta = 1, rand = 1 }
""")).last();
        assertThat(last.at("u")[0]).isCloseTo(5, within(1e-9));
    }

    @Test
    void randomStartsFollowTheirSeedAndTheirLaw() {
        double[] values = Fixtures.plan(Fixtures.file("language/noise", "initial.u=randn()", "space.cells=100"))
                .initial();
        assertThat(Arrays.stream(values).average().orElseThrow()).isCloseTo(0, within(0.04));
        assertThat(Arrays.stream(values).map(value -> value * value).average().orElseThrow())
                .isCloseTo(1, within(0.06));
        assertThat(Fixtures.plan(Fixtures.file("language/noise", "initial.u=randn()", "space.cells=100"))
                        .initial())
                .isEqualTo(values);
        assertThat(Fixtures.plan(Fixtures.file("language/noise", "initial.u=randn()", "space.cells=100", "seed=8"))
                        .initial())
                .isNotEqualTo(values);
    }

    /** A pulse that bounces between the wall and the axis keeps its energy, which is pi. */
    @Test
    void wavesThroughTheAxisDoNotGrow() {
        Settings drum = Fixtures.text(
                "equations = 'p_tt = laplace(p)'\ndomain = { r = [0, 1], t = [0, 10] }\ninitial.p = 'exp(-30*r^2)'\nboundary.right = 'p = 0'\nspace.cells = 60\nreport.energy = 'integral(p_t^2 + p_r^2)'");
        assertThat(Fixtures.solve(drum).reports().get("energy")).isCloseTo(Math.PI, within(2e-3));
    }

    @Test
    void theJavaApiReachesEventsDataAndReports() {
        Problem pump = Problem.of("u_t = on*power(t)")
                .with("domain.t", 0, 2)
                .with("initial.u", 0)
                .with("let.on", 1)
                .with("report.twice", "2*u")
                .withData("power", Fixtures.PROBLEMS.resolve("language/logger.csv"), "time", "power")
                .withEvent("u > 1.5", "on = 0");
        Solution solution = new Solver("cpu").solve(pump);
        assertThat(solution.reports().get("twice")).isCloseTo(3, within(1e-8));
        assertThat(solution.isResolved()).isTrue();
    }
}
