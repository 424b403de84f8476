package org.molten.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.molten.solver.input.Settings;

/** The short cuts of the direct solver: shared factors, exact row sums, and stages formed in pairs. */
class BandedSolvesTest {
    private static final String WAVE = """
            equations = "u_t = k*(u_xx - 10*u_x)"
            let.k = 0.1
            domain = { x = [0, 1], t = [0, 0.1] }
            manufactured.u = "cos(t)*sin(2*pi*x + 1)"
            time = { scheme = "esdirk-9-4-4", steps = 2 }
            """;

    private static Settings heat(int steps, String... assignments) {
        return Fixtures.with(
                Fixtures.file("paper/heat", "time.scheme=esdirk-19-4-7", "time.steps=" + steps), assignments);
    }

    /** A coefficient that names x rules out sharing. A wrong factor would still converge, but in more iterations. */
    @ParameterizedTest
    @CsvSource({
        "374, boundary.all=u, 4",
        "376, boundary.all=u_x, 6",
        "1130, domain.periodic=x, 4",
        "8300, boundary.all=u_x, 2",
        "9011, domain.periodic=x, 2",
        "9260, boundary.all=u, 8"
    })
    void sharedFactorsAreThoseOfEachPartition(int cells, String sides, int order) {
        Settings wave = Fixtures.text(WAVE, "space.cells=" + cells, sides, "space.order=" + order);
        Outcome shared = Fixtures.solve(wave);
        Outcome separate = Fixtures.solve(Fixtures.with(wave, "let.k=0.1 + 1e-30*x"));
        assertThat(shared.last().state()).containsExactly(separate.last().state(), within(1e-11));
        assertThat(shared.work().newtonIterations()).isLessThanOrEqualTo(2 * (2 * 8 + 3));
    }

    @Test
    void aBandTooWideToPartitionGetsAllItsRows() {
        int count = 13;
        String chain = IntStream.range(0, count)
                .mapToObj(k -> "\"a%d_t = a%d_xx + a%d_xx/9\"".formatted(k, k, (k + 1) % count))
                .collect(Collectors.joining(", ", "equations = [", "]\n"));
        String exact = IntStream.range(0, count)
                .mapToObj(k -> "exact.a%d = \"exp(-10*t/9)*sin(x)\"\n".formatted(k))
                .collect(Collectors.joining());
        assertThat(Fixtures.error(Fixtures.text(chain + exact + """
                        domain = { x = [0, "2*pi"], t = [0, 0.02], periodic = ["x"] }
                        space = { cells = 260, order = 4 }
                        time.steps = 1
                        """))).isLessThan(1e-8);
    }

    /** With rounded row sums, a third of the stages on this grid need a second solve. */
    @Test
    void oneSolveAStageSufficesOnAFineGrid() {
        Outcome fine = Fixtures.solve(heat(3, "space.cells=300000", "domain.t=0,0.25", "solver.tolerance=1e-9"));
        assertThat((double) fine.work().newtonIterations()).isLessThan(1.3 * 3 * 18);
        assertThat(Fixtures.errors(fine).max())
                .isCloseTo(Fixtures.error(heat(3, "space.cells=3000", "domain.t=0,0.25")), within(1e-9));
    }

    /** The large entries lie off the diagonal, and their rounding is as large as the mass. */
    @Test
    void schroedingersEquationConvergesOnAFineGrid() {
        assertThat(Fixtures.error(Fixtures.text("""
                        equations = "u_t = 1j*u_xx"
                        domain = { x = [0, 1], t = [0, 0.05] }
                        boundary.all = "u"
                        manufactured.u = "exp(1j*(3*x - 2*t))"
                        space = { cells = 200_000, order = 4 }
                        time.steps = 1
                        """))).isLessThan(1e-7);
    }

    /** A loose tolerance lets a linear problem pair its stages. The schemes have odd and even counts, and both kinds of start. */
    @ParameterizedTest
    @ValueSource(strings = {"esdirk-19-4-7", "esdirk-10-5-4", "dirk-7-4-4", "dirk-12-5-5", "dirk-5-5-1"})
    void pairedStagesGiveTheSameSteps(String scheme) {
        Settings rod = heat(9, "space.cells=100", "time.scheme=" + scheme);
        assertThat(Fixtures.solve(Fixtures.with(rod, "solver.tolerance=1e-6"))
                        .last()
                        .state())
                .containsExactly(Fixtures.solve(rod).last().state(), within(1e-11));
    }

    @ParameterizedTest
    @CsvSource({"(1 + x)*u_xx, 0", "(1 + t)*u_xx, 1", "u_xx - u^3, 1"})
    void theLinearSchemeWarnsOfOtherProblems(String right, int warnings) {
        Settings problem = heat(1, "equations=u_t = " + right, "space.cells=20", "domain.t=0,0.01");
        assertThat(Fixtures.solve(problem).warnings())
                .filteredOn(text -> text.contains("steady coefficients"))
                .hasSize(warnings);
    }

    @Test
    void theLinearSchemeHasOrderSevenUnderMovingBoundaryData() {
        String[] fine = {"space.method=chebyshev", "space.points=32"};
        double order = Math.log(Fixtures.error(heat(10, fine)) / Fixtures.error(heat(30, fine))) / Math.log(3);
        assertThat(order).isBetween(6.7, 8.5);
    }
}
