package org.molten.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.molten.discretizations.language.InputException;
import org.molten.solver.input.Settings;

/** Totals, layers, narrow sources and the rows of conditions, against closed forms. */
class ConservationTest {
    private static final String SIDES =
            "boundary = { left = 'F = 0', right = 'F = 0', bottom = 'G = 0', top = 'G = 0' }\n";

    static List<String> problems() throws IOException {
        return Expectations.folder("conservation");
    }

    @ParameterizedTest
    @MethodSource("problems")
    void problemsGiveTheirKnownValues(String name) throws IOException {
        Expectations.check(name, Hardware.of("cpu"));
    }

    @Test
    void randomClosedProblemsKeepTheirTotals() {
        Random random = new Random(12);
        List<String> conductivities =
                List.of("1", "(1 + u^2)", "(2 + sin(5*x + t))", "if(x < 0.37, 1, 40)", "if(x < 0.61, 1 + u, 0.1)");
        List<String> drifts = List.of("0", "3*u", "u*(1 - u)*cos(4*x)", "0.3*u*v_x");
        List<String> grids = List.of("s", "s^2", "sin(pi*s/2)", "s + 0.1*sin(2*pi*s)");
        for (int draw = 0; draw < 12; draw++) {
            boolean plane = draw % 4 == 3;
            String toml = """
                    equations = ["u_t = dx(F)%s", "v_t = laplace(v) + u - v"]
                    let = { F = "%s*u_x - %s", G = "%s" }
                    domain = { x = [0, 1], t = [0, 0.1] }
                    initial = { u = "if(x < 0.2345, 1, 0.25)", v = "x" }
                    space = { grid_x = "%s", order = %d, cells = %d }
                    boundary = { left = ["F = 0", "v_x = 0"], right = ["-2*F = 0", "v = 1"] }
                    time.rtol = 1e-4
                    """.formatted(
                            plane ? " + dy(G)" : "",
                            pick(conductivities, random),
                            pick(drifts, random),
                            plane ? "(1 + x)*u_y + u" : "0",
                            pick(grids, random),
                            2 + 2 * random.nextInt(3),
                            12 + random.nextInt(20));
            Settings settings = plane
                    ? Fixtures.text(toml, "domain.y=0,1", "boundary.all=['G = 0', 'v_y = 0']")
                    : Fixtures.text(toml);
            assertThat(Fixtures.solve(settings).last().integral("u")[0])
                    .as(toml)
                    .isCloseTo(0.25 + 0.75 * 0.2345, within(plane ? 1e-5 : 1e-9));
        }
    }

    private static String pick(List<String> choices, Random random) {
        return choices.get(random.nextInt(choices.size()));
    }

    @Test
    void randomLayeredWallsReachTheSteadyStateOfResistancesInSeries() {
        Random random = new Random(7);
        for (int draw = 0; draw < 12; draw++) {
            double[] edges = DoubleStream.concat(
                            random.doubles(1 + random.nextInt(4)).map(x -> x * x * x), DoubleStream.of(0, 1))
                    .sorted()
                    .toArray();
            double probe = random.nextDouble();
            StringBuilder layers = new StringBuilder("0");
            double whole = 1;
            double beyond = 1;
            for (int k = 1; k < edges.length; k++) {
                double conductivity = Math.pow(10, 6 * random.nextDouble() - 3);
                layers.append(" + if(x >= %s and x %s, %s, 0)"
                        .formatted(edges[k - 1], k + 1 < edges.length ? "< " + edges[k] : "<= 1", conductivity));
                whole += (edges[k] - edges[k - 1]) / conductivity;
                beyond += Math.max(0, edges[k] - Math.max(probe, edges[k - 1])) / conductivity;
            }
            String toml = """
                    equations = "T_t = dx(k*T_x)"
                    let.k = "%s"
                    domain = { x = [0, 1], t = [0, 1e5] }
                    initial.T = 0
                    boundary = { left = "-k*T_x = 1", right = "-k*T_x = T" }
                    space = { cells = %d, grid_x = "%s" }
                    """.formatted(layers, 4 + random.nextInt(60), draw % 3 == 0 ? "(s + s^2)/2" : "s");
            Frame last = Fixtures.solve(Fixtures.text(toml)).last();
            assertThat(last.at("T", 0)[0]).as(toml).isCloseTo(whole, withinPercentage(1e-4));
            assertThat(last.at("T", probe)[0]).as(toml).isCloseTo(beyond, withinPercentage(1e-4));
        }
    }

    /** Between cold ends, a unit source at a gives u(0.1) = 0.1·(1 - a), and one spread over x > a gives 0.05·(1 - a)². */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "delta(x - a) | 0.1 | 1",
                "exp(-((x - a)/1e-4)^2)/(1e-4*sqrt(pi)) | 0.1 | 1",
                "if(abs(x - a) < 5e-4, 1e3, 0) | 0.1 | 1",
                "if(x > a, 1, 0) | 0.05 | 2"
            })
    void movingASourceByPartOfACellMovesTheAnswerInProportion(String source, double factor, int power) {
        for (double a = 0.6; a < 0.63; a += 0.00625) {
            Settings rod = Fixtures.text(
                    "equations = 'u_t = u_xx + " + source
                            + "'\ndomain = { x = [0, 1], t = [0, 5] }\ninitial.u = 0\nboundary.all = 'u = 0'",
                    "let.a=" + a,
                    "space.cells=40");
            assertThat(Fixtures.solve(rod).last().at("u", 0.1)[0])
                    .isCloseTo(factor * Math.pow(1 - a, power), within(1e-7));
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "delta(x - 0.2 - t)*delta(y - 0.5)",
                "delta(x)*delta(y - 0.33)",
                "delta(sqrt((x - 0.5)^2 + (y - 0.5)^2) - 0.3)/(0.6*pi)",
                "if((x - 0.51)^2 + (y - 0.52)^2 < 1e-6, 1e6/pi, 0)",
                "exp(-((x - t - 0.2)^2 + (y - 0.52)^2)/1e-6)*1e6/pi",
                "exp(-((x - 0.21)^2 + (y - 0.52)^2)/1e-6)*1e6/pi"
            })
    void aSourceFinerThanACellDeliversItsStrength(String source) {
        Settings plate = Fixtures.text(
                "equations = 'u_t = laplace(u) + " + source
                        + "'\ndomain = { x = [0, 1], y = [0, 1], t = [0, 0.1] }\ninitial.u = 0\n"
                        + "let = { F = 'u_x', G = 'u_y' }\n" + SIDES,
                "space.cells=16",
                "time.rtol=1e-4");
        assertThat(Fixtures.solve(plate).last().integral("u")[0]).isCloseTo(0.1, within(2e-4));
    }

    @ParameterizedTest
    @ValueSource(strings = {"closed-box", "two-conditions-on-one"})
    void chebyshevPointsTakeWallFluxesToo(String name) {
        Frame last = Fixtures.solve(Fixtures.file("conservation/" + name, "space.method=chebyshev"))
                .last();
        assertThat(name.equals("closed-box") ? last.integral("u")[0] : 2 * last.at("w", 0.25)[0])
                .isCloseTo(1, within(1e-7));
    }

    @Test
    void fluxWallsKeepTheOrder() {
        double[] errors = IntStream.of(48, 96)
                .mapToDouble(cells -> Fixtures.error(Fixtures.file(
                        "speed/insulated-2d", "space.cells=" + cells, "domain.t=0,0.05", "time.rtol=1e-9")))
                .toArray();
        assertThat(Math.log(errors[0] / errors[1]) / Math.log(2)).isGreaterThan(3.6);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "u_t + u_x = 0 | [] | 'u = 0' | too few conditions on the left side for u",
                "u_t = u_x | 'u = 0' | [] | too many conditions on the left side for u",
                "u_t + u_xxx = 0 | ['u = 0', 'u_x = 0'] | 'u = 0' | too many conditions on the left side for u",
                "u_x = -u | [] | [] | too few conditions on the left and right sides for u",
                "u_x = -u | 'u = 1' | 'u = 0' | too many conditions on the left and right sides for u",
                "u_t = u_xx + delta(t - 1) | 'u = 0' | 'u = 0' | for a pulse in time",
                "u_t = u_xx + dx(delta(x)) | 'u = 0' | 'u = 0' | delta has no derivative"
            },
            quoteCharacter = '"')
    void mistakesAreNamed(String equation, String left, String right, String message) {
        String toml =
                "equations = '%s'\ndomain = { x = [0, 1], t = [0, 1] }\ninitial.u = 0\nboundary = { left = %s, right = %s }"
                        .formatted(equation, left, right);
        assertThatThrownBy(() -> Fixtures.plan(Fixtures.text(toml)))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(message);
    }
}
