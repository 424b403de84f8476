package org.molten.solver;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.molten.solver.input.Settings;

/** The solutions are linear in t, so that only the grid's error is left. */
class SpatialOrderTest {
    private static final String ROD = """
            domain = { x = [0, 1], t = [0, 0.25] }
            manufactured.u = "(1 + t)*sin(7*x + 0.3)"
            time.steps = 2
            """;

    private static double order(Settings settings, int cells) {
        return Math.log(Fixtures.error(Fixtures.with(settings, "space.cells=" + cells))
                        / Fixtures.error(Fixtures.with(settings, "space.cells=" + 2 * cells)))
                / Math.log(2);
    }

    static Stream<Arguments> cases() {
        List<List<String>> kinds = List.of(
                List.of("equations=u_t = u_xx", "boundary.all=u"),
                List.of("equations=u_t = u_xx", "boundary.all=u_x"),
                List.of("equations=u_t = u_xx", "boundary.left=u - u_x", "boundary.right=2*u + u_x"),
                List.of("equations=u_t = u_xx", "boundary.left=u_x - u^3", "boundary.right=u_x + u^3"),
                List.of("equations=u_t + u_x = dx((1 + u^2/9)*u_x)", "boundary.left=u", "boundary.right=u_x"),
                List.of("equations=u_t = dx((1 + x)*u_x)", "boundary.all=u", "space.grid_x=(s + s^2/2)/1.5"),
                List.of("equations=u_t + u_x = 0", "domain.periodic=x", "domain.x=0,'2*pi/7*2'", "space.upwind=true"));
        return Stream.of(2, 4, 6, 8).flatMap(order -> kinds.stream().map(kind -> Arguments.of(order, kind)));
    }

    @ParameterizedTest
    @MethodSource("cases")
    void eachOrderShows(int order, List<String> kind) {
        assertThat(order(
                        Fixtures.with(Fixtures.text(ROD, "space.order=" + order), kind.toArray(new String[0])),
                        320 / order))
                .isGreaterThan(order - 0.4);
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 4, 6, 8})
    void withAnOutflowSide(int order) {
        Settings flow = Fixtures.text(
                ROD, "space.order=" + order, "equations=u_t + u_x = 0", "boundary.left=u", "time.steps=40");
        assertThat(order(flow, 60)).isGreaterThan(Math.min(order, 4) - 0.4);
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 4, 6, 8})
    void inTwoDimensions(int order) {
        Settings plate = Fixtures.text(
                ROD,
                "space.order=" + order,
                "domain.y=0,1",
                "manufactured.u=(1 + t)*sin(5*x + 0.3)*cos(4*y)",
                "equations=u_t = u_xx + dy((1 + x*y)*u_y) + u_xy/2",
                "boundary.left=u_x",
                "boundary.top=u + u_y",
                "boundary.all=u");
        assertThat(order(plate, 24)).isGreaterThan(order - 0.4);
    }

    @Test
    void chebyshevErrorsFallExponentially() {
        double[] errors = IntStream.of(10, 14, 18, 26)
                .mapToDouble(points -> Fixtures.error(Fixtures.text(
                        ROD,
                        "equations=u_t = dx((1 + x)*u_x)",
                        "boundary.left=u",
                        "boundary.right=u_x",
                        "space.method=chebyshev",
                        "space.points=" + points)))
                .toArray();
        assertThat(errors[1]).isLessThan(errors[0] / 100);
        assertThat(errors[2]).isLessThan(errors[1] / 100);
        assertThat(errors[3]).isLessThan(1e-11);
    }
}
