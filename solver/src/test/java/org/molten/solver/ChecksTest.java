package org.molten.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.molten.solver.input.Settings;

/** Kinds of problem that PDE solvers often get wrong. */
class ChecksTest {
    private static final String LINE = "domain = { x = [0, 1], t = [0, 0.5] }\n";

    @ParameterizedTest
    @ValueSource(
            strings = {
                "robin",
                "mixed-derivative",
                "porous-medium",
                "wave",
                "sphere",
                "schroedinger-phase",
                "elliptic-parabolic"
            })
    void matchesItsExactSolution(String name) {
        assertThat(Fixtures.error(Fixtures.file("checks/" + name))).isLessThan(1e-6);
    }

    @ParameterizedTest
    @ValueSource(strings = {"robin", "mixed-derivative", "porous-medium", "wave", "sphere", "elliptic-parabolic"})
    void alsoOnChebyshevPoints(String name) {
        assertThat(Fixtures.error(Fixtures.file("checks/" + name, "space.method=chebyshev", "space.points=14")))
                .isLessThan(1e-6);
    }

    /** Each guess is wrong by a constant, on which an old Jacobian is exact, so Newton's first contraction misleads. */
    @Test
    void newtonsMethodDoesNotStopShortOfTheSchemesError() {
        Settings burgers = Fixtures.file("paper/burgers", "space.cells=100", "time.scheme=esdirk-15-5-5");
        assertThat(Fixtures.error(Fixtures.with(burgers, "time.steps=128")))
                .isLessThan(Fixtures.error(Fixtures.with(burgers, "time.steps=64")) / 8);
    }

    @ParameterizedTest
    @ValueSource(strings = {"space.cells=200", "space.points=12"})
    void cantilever(String size) {
        Settings beam = Fixtures.file(
                "checks/cantilever", size, "space.method=" + (size.contains("points") ? "chebyshev" : "fd"));
        assertThat(Fixtures.solve(beam).last().at("u", 1)[0]).isCloseTo(0.125, within(1e-6));
    }

    @Test
    void aClampedPlate() {
        Settings plate = Fixtures.text("""
                equations = "u_t = -laplace(laplace(u))"
                domain = { x = [0, 1], y = [0, 1], t = [0, 0.1] }
                boundary = { left = ["u", "u_x"], right = ["u", "u_xx"], all = ["u", "u_y"] }
                manufactured.u = "(1 + t)*sin(2*x + y)"
                time.steps = 1
                """);
        assertThat(Fixtures.error(Fixtures.with(plate, "space.cells=16,14"))
                        / Fixtures.error(Fixtures.with(plate, "space.cells=32,28")))
                .as("fourth order")
                .isGreaterThan(12);
    }

    /** The steady flux is 1/(0.5/1 + 0.5/1000). */
    @Test
    void aJumpInConductivityCarriesOneFlux() {
        Frame steady = Fixtures.solve(Fixtures.text("""
                equations = "u_t = dx(if(x < 0.5, 1, 1000)*u_x)"
                domain = { x = [0, 1], t = [0, 10] }
                initial.u = 0
                boundary = { left = "u = 0", right = "u = 1" }
                space.order = 2
                """)).last();
        assertThat(steady.at("u", 0.25)[0]).isCloseTo(0.25 / (0.5 + 0.0005), within(1e-9));
    }

    /** The sine series of u = 1 between cold ends. */
    @ParameterizedTest
    @ValueSource(strings = {"esdirk-10-5-4", "dirk-7-4-4", "dirk-5-5-1"})
    void initialValuesMayDisagreeWithTheBoundary(String scheme) {
        Settings rod = Fixtures.text(
                LINE + "equations = 'u_t = u_xx'\ninitial.u = 1\nboundary.all = 'u = 0'",
                "time.steps=40",
                "time.scheme=" + scheme);
        assertThat(Fixtures.solve(rod).last().at("u", 0.5)[0])
                .isCloseTo(4 / Math.PI * Math.exp(-Math.PI * Math.PI / 2), within(1e-7));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "(1 + x + u^2)*u_t = u_xx | u | u | 2 + sin(x + t)",
                "1i*u_t = -u_xx + abs(u)^2*u | u | u_x | exp(1i*(2*x - t))*(1 + x*t)",
                "u_t - u_txx/10 + u*u_x = 0 | u | u | sin(x + t)",
                "u_t = u_xx | u_t - u_x | u_x + u^4 | 1 + sin(x + t)/2",
                "u_t + u_xxx = 0 | u | [\"u\", \"u_x\"] | sin(x + t)",
                "u_t = dx((2 + x)*u) | [] | u | sin(x + t)"
            })
    void manufactured(String equation, String left, String right, String solution) {
        assertThat(Fixtures.error(Fixtures.text(
                        LINE,
                        "equations=" + equation,
                        "boundary.left=" + left,
                        "boundary.right=" + right,
                        "manufactured.u=" + solution,
                        "time.steps=20")))
                .isLessThan(1e-6);
    }

    @Test
    void equationsMayComeInAnyOrder() {
        assertThat(Fixtures.error(Fixtures.file("checks/wave", "equations=['v_t = u_xx', 'u_t = v']")))
                .isLessThan(1e-6);
    }

    @Test
    void aLargeSystemRuns() {
        int n = 300;
        StringBuilder toml = new StringBuilder("domain.t = [0, 1]\ntime.steps = 20\nequations = ['y0_t = -y0'");
        IntStream.range(1, n).forEach(k -> toml.append(", 'y" + k + "_t = y" + (k - 1) + " - y" + k + "'"));
        toml.append("]\n[initial]\n");
        IntStream.range(0, n).forEach(k -> toml.append("y" + k + " = " + (k == 0 ? 1 : 0) + "\n"));
        assertThat(Fixtures.solve(Fixtures.text(toml.toString())).last().at("y3")[0])
                .isCloseTo(Math.exp(-1) / 6, within(1e-8));
    }

    /** One step of each on u' = -u multiplies by the stability function at -1/2. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"[[0], [0.5, 0]] | [0, 1] | 0.625", "[[0], [0.5, 0.5]] | [0.5, 0.5] | 0.6", "[[0.5]] | [1] | 0.6"})
    void anyLowerTriangularTableauRuns(String a, String b, double factor, @TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("own.json"), "{\"A\": " + a + ", \"b\": " + b + "}");
        Settings decay = Fixtures.text(
                "equations = 'u_t = -u'\ndomain.t = [0, 1]\ninitial.u = 1", "time.steps=2", "time.scheme=" + file);
        assertThat(Fixtures.solve(decay).last().state()[0]).isCloseTo(factor * factor, within(1e-10));
    }
}
