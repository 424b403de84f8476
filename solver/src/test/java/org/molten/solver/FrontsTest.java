package org.molten.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.molten.discretizations.language.InputException;
import org.molten.solver.input.Settings;

/** Shocks and fronts, against exact Riemann solutions and similarity solutions. */
class FrontsTest {
    private static final String LINE = "domain = { x = [0, 1], t = [0, 0.1] }\n";

    private static final List<String> LONG = List.of("fronts/adsorber", "fronts/dry-soil", "fronts/freezing");

    static List<String> problems() throws IOException {
        return Expectations.folder("fronts").stream()
                .filter(name -> !LONG.contains(name))
                .toList();
    }

    @Tag("slow")
    @Test
    void soDoTheLongOnes() throws IOException {
        for (String name : LONG) {
            problemsGiveTheirKnownValues(name);
        }
    }

    @ParameterizedTest
    @MethodSource("problems")
    void problemsGiveTheirKnownValues(String name) throws IOException {
        Expectations.check(name, Hardware.of("cpu"));
    }

    /** Before the wave breaks, u = sin(x - u·t), which iteration solves. */
    @Test
    void capturingHasOrderFiveWhereTheSolutionIsSmooth() {
        double[] errors = IntStream.of(256, 512)
                .mapToDouble(cells -> {
                    Frame last = Fixtures.solve(Fixtures.file(
                                    "fronts/breaking-wave",
                                    "domain.t=0,0.3",
                                    "space.shocks=true",
                                    "space.cells=" + cells,
                                    "time.scheme=ssp-10-4-1",
                                    "time.steps=40"))
                            .last();
                    return IntStream.range(0, cells)
                            .mapToDouble(node -> {
                                double x = last.grid().point(node)[0];
                                return Math.abs(last.state()[node]
                                        - DoubleStream.iterate(0, u -> Math.sin(x - 0.3 * u))
                                                .skip(40)
                                                .findFirst()
                                                .orElseThrow());
                            })
                            .average()
                            .orElseThrow();
                })
                .toArray();
        assertThat(Math.log(errors[0] / errors[1]) / Math.log(2)).isGreaterThan(4.5);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "u_t + u*u_x = 0 | sin(2*pi*x) | false", "u_t + u*u_x = 0 | 5*sin(2*pi*x) | true",
                        "u_t + u*u_x = 0.1*u_xx | 5*sin(2*pi*x) | false",
                "u_t + u_x = 0 | sin(2*pi*x) | false", "u_t + u_x = 0 | if(x < 0.5, 1, 0) | true",
                        "u_t + u_x = 0.1*u_xx | if(x < 0.5, 1, 0) | false",
                "u_t + u*u_x + u_xxx = 0 | 5*sin(2*pi*x) | false"
            })
    void capturingIsOnOnlyWhereItIsNeeded(String equation, String start, boolean captures) {
        Settings ring = Fixtures.text(
                LINE + "equations = '" + equation + "'\ninitial.u = '" + start + "'", "domain.periodic=x");
        assertThat(Fixtures.plan(ring).model().structure().shocks()).isEqualTo(captures);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "u_t = v_x | v_t = -u_x | not hyperbolic",
                "u_t + u*u_x = 0 | v_t + u*v_x = 0 | cannot be put in conservative form"
            })
    void aSystemThatCannotCarryShocksIsToldSo(String first, String second, String message) {
        Settings ring = Fixtures.text(
                LINE + "equations = ['" + first + "', '" + second + "']\ninitial = { u = 'sin(2*pi*x)', v = 1 }",
                "domain.periodic=x",
                "space.shocks=true");
        assertThatThrownBy(() -> Fixtures.plan(ring))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(message);
    }

    @Test
    void implicitStepsCaptureShocksToo() {
        Frame last = Fixtures.solve(Fixtures.file("fronts/breaking-wave", "time.scheme=esdirk-9-4-4"))
                .last();
        assertThat(last.at("u", 2.5)[0]).isCloseTo(0.79253, within(1e-3));
        assertThat(last.range("u").high()).isLessThan(0.96);
    }
}
