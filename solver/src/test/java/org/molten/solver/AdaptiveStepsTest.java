package org.molten.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.molten.schemes.Schemes;
import org.molten.solver.control.SolveException;
import org.molten.solver.input.Settings;

class AdaptiveStepsTest {
    private static final String ODE = "domain.t = [0, 2]\ninitial.u = 0\n";

    static Stream<Arguments> tolerances() {
        return Stream.of(
                        "paper/heat",
                        "paper/advection-diffusion",
                        "paper/advection",
                        "paper/schroedinger",
                        "paper/heat-kappa-fast",
                        "paper/burgers-wave",
                        "checks/wave",
                        "checks/elliptic-parabolic",
                        "checks/schroedinger-phase")
                .flatMap(name -> Stream.of(1e-3, 1e-6, 1e-8).map(tolerance -> Arguments.of(name, tolerance)));
    }

    @ParameterizedTest
    @MethodSource("tolerances")
    void theErrorFollowsTheTolerance(String name, double tolerance) {
        Outcome outcome = Fixtures.solve(Fixtures.with(
                Fixtures.file(name, "space.cells=1500"), "time.rtol=" + tolerance, "time.scheme=" + Schemes.DEFAULT));
        assertThat(Fixtures.errors(outcome).max()).isLessThan(10 * tolerance);
        assertThat((double) outcome.work().rejectedSteps())
                .isLessThan(0.15 * (outcome.work().steps() + outcome.work().rejectedSteps()));
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-3, 1e-4, 1e-5, 3e-6, 1e-6, 3e-7, 1e-7, 1e-8})
    void theErrorFollowsTheToleranceUpToASingularEnd(double tolerance) {
        Settings root = Fixtures.file("checks/source-ends", "time.rtol=" + tolerance, "time.atol=" + tolerance);
        assertThat(Math.abs(Fixtures.solve(root).last().state()[0] - 2.0 / 3)).isLessThan(10 * tolerance);
    }

    static List<String> schemes() {
        return Schemes.NAMES.stream()
                .filter(name -> !Schemes.named(name).isExplicit())
                .toList();
    }

    @ParameterizedTest
    @MethodSource("schemes")
    @Tag("slow")
    void everySchemeHandlesDataThatJumpOrEnd(String scheme) {
        for (Map.Entry<String, Double> check :
                Map.of("pulse", 1.0, "source-ends", 2.0 / 3).entrySet()) {
            double[] u = Fixtures.solve(Fixtures.file("checks/" + check.getKey(), "time.scheme=" + scheme))
                    .last()
                    .state();
            assertThat(Arrays.stream(u)).allMatch(value -> Math.abs(value - check.getValue()) < 1e-6);
        }
        assertThat(Fixtures.error(
                        Fixtures.file("paper/heat", "space.cells=1000", "time.rtol=1e-6", "time.scheme=" + scheme)))
                .isLessThan(1e-5);
    }

    /** Each source is a polynomial between its switches, so a step that crosses none is exact. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "if(abs(t - 1.23456) < 1e-6, 5e5, 0) | 1",
                "heaviside(t - 0.7) | 1.3",
                "floor(3*t) | 5",
                "mod(t, 0.5) | 0.5",
                "max(t - 1, 0) + min(t, 0.5) | 1.375",
                "if(mod(t, 0.01) < 0.0001, 50, 0) | 1",
                "if(t > 0, 1, 100) + if(t >= 2, 100, 0) | 2"
            })
    void noStageCrossesASwitch(String source, double integral) {
        for (String stepping : List.of("time.rtol=1e-3", "time.steps=7")) {
            Settings problem = Fixtures.text(ODE, "equations=u_t = " + source, "time.scheme=dirk-12-5-5", stepping);
            assertThat(Fixtures.solve(problem).last().state()[0]).isCloseTo(integral, within(1e-8));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"time.rtol=1e-8", "time.steps=30"})
    void framesLandOnTheirTimes(String stepping) {
        List<Frame> frames = new ArrayList<>();
        Simulation.run(
                Fixtures.file("checks/elliptic-parabolic", stepping, "initial.v=7", "output.times=0,0.123,0.5,1"),
                Hardware.of("cpu"),
                run -> run.onFrame(frame -> frames.add(
                        new Frame(frame.plan(), frame.t(), frame.state().clone()))));
        assertThat(frames).extracting(Frame::t).containsExactly(0.0, 0.123, 0.5, 1.0);
        assertThat(frames).allMatch(frame -> frame.errors().values().stream().allMatch(error -> error.max() < 1e-7));
    }

    /** u = exp(-t)·sin(x). */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"max(u) < sin(1)/2", "u(0.3) < sin(0.3)/2", "min(-u) > -sin(1)/2", "x > 0.999 and u < sin(1)/2"})
    void anEventIsLocated(String event) {
        for (String stepping : List.of("time.rtol=1e-9", "time.steps=32")) {
            Outcome outcome = Fixtures.solve(Fixtures.file("checks/robin", "time.stop_when=" + event, stepping));
            assertThat(outcome.last().t()).isCloseTo(Math.log(2), within(1e-8));
            assertThat(outcome.work().stopped()).isTrue();
        }
    }

    /** The values are from SciPy 1.17's Radau at rtol 1e-11 or tighter. */
    @ParameterizedTest
    @CsvSource({
        "robertson, A, 0.01786592114227774",
        "robertson, B, 7.274751468510205e-8",
        "hires, a, 7.371312573325371e-4",
        "hires, f, 6.238968252740135e-3",
        "van-der-pol, u, -1.51060693674437"
    })
    void stiffClassicsAgreeWithRadau(String name, String unknown, double value) {
        assertThat(Fixtures.solve(Fixtures.file("ode/" + name)).last().at(unknown)[0])
                .isCloseTo(value, withinPercentage(1e-4));
    }

    @Test
    void aBlowUpStopsNearItsTime() {
        assertThatThrownBy(() -> Fixtures.solve(Fixtures.text(ODE, "equations=u_t = u^2", "initial.u=1")))
                .isInstanceOf(SolveException.class)
                .hasMessageFindingMatch("t = (1\\.0|0\\.9999)");
    }
}
