package org.molten.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.molten.discretizations.choice.Choices;
import org.molten.kernels.Device;
import org.molten.kernels.cpu.CpuBackend;
import org.molten.solver.input.Settings;
import org.molten.solver.plan.Specification;

/** The third axis, with each feature that the first two have. */
@Tag("slow")
class ThreeDimensionsTest {
    private static final String BLOCK = """
            equations = "u_t = dx(k*u_x) + dy(k*u_y) + dz(k*u_z)"
            let.k = "1 + 0.3*sin(2*pi*x)*cos(2*pi*y)*sin(2*pi*z)"
            domain = { x = [0, 1], y = [0, 1], z = [0, 1], t = [0, 0.1] }
            manufactured.u = "(1 + t)*sin(2*pi*x + 1)*cos(2*pi*y + 2)*sin(2*pi*z + 3)"
            time = { steps = 1, scheme = "dirk-5-4-1" }
            """;

    /** The solution is linear in time, so the error is all from space. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "boundary.all=u",
                "boundary.left=u_x; boundary.right=u+u_x; boundary.bottom=u_y-u; boundary.top=u_y+u^3; boundary.back=u_z; boundary.front=u_t+u_z",
                "domain.periodic='x','y','z'",
                "domain.periodic=z; boundary.all=u; space.grid_x=(s+s^2)/2; space.grid_z=s+sin(2*pi*s)/20",
                "boundary.all=u; equations=u_t = laplace(u) + 0.4*u_xy + 0.3*u_yz - 0.2*u_xz + u_z"
            })
    void differencesHaveOrderFour(String assignments) {
        Settings block = Fixtures.text(BLOCK, assignments.split("; "));
        assertThat(Fixtures.error(Fixtures.with(block, "space.cells=14,15,16"))
                        / Fixtures.error(Fixtures.with(block, "space.cells=28,30,32")))
                .isGreaterThan(12);
    }

    @Test
    void aSystemIsSolvedAndProbed() {
        Frame last = Fixtures.solve(Fixtures.text("""
                equations = ["u_t = laplace(u) + v", "v_t = laplace(v) - u"]
                domain = { x = [0, 1], y = [0, 1], z = [0, 1], t = [0, 0.5] }
                exact = { u = "exp(-14*t)*sin(t)*sin(x + 2*y + 3*z)", v = "exp(-14*t)*cos(t)*sin(x + 2*y + 3*z)" }
                boundary.all = ["u", "v"]
                space.cells = [12, 16, 20]
                time.steps = 16
                """)).last();
        assertThat(last.at("v", 0.31, 0.52, 0.13)[0])
                .isCloseTo(Math.exp(-7) * Math.cos(0.5) * Math.sin(1.74), withinPercentage(0.02));
    }

    @Test
    void chebyshevPointsConvergeSpectrally() {
        assertThat(Fixtures.error(Fixtures.text(
                        BLOCK,
                        "boundary.all=u",
                        "boundary.back=u_z",
                        "manufactured.u=(1+t)*sin(x+2*y+z)",
                        "let.k=1+x*y*z",
                        "space.method=chebyshev",
                        "space.points=10,12,11")))
                .isLessThan(1e-8);
    }

    @Test
    void iterationsDoNotGrowWithTheGrid() {
        double[] iterations = IntStream.of(16, 48)
                .mapToDouble(cells -> Fixtures.solve(
                                Fixtures.file("core/brick", "space.cells=" + cells, "domain.t=0,0.1", "time.steps=2"))
                        .work()
                        .linearIterations())
                .toArray();
        assertThat(iterations[1]).isLessThan(1.5 * iterations[0]);
    }

    @Test
    void theThirdAxisReservesNoNameElsewhere() {
        Frame last = Fixtures.solve(Fixtures.text("""
                equations = ["z_t = -dz*z + u_z"]
                let = { dz = 2, u_z = 1 }
                domain = { x = [0, 1], y = [0, 1], t = [0, 1] }
                initial.z = 0
                space.cells = 6
                """)).last();
        assertThat(last.at("z", 0.5, 0.5)[0]).isCloseTo((1 - Math.exp(-2)) / 2, within(1e-6));
    }

    @Test
    void aGridThatDoesNotFitIsRefusedBeforeAnyAllocation() {
        Settings huge = Fixtures.file("core/brick", "space.cells=3000");
        try (Device device = Hardware.of("cpu").open()) {
            Throwable refusal =
                    catchThrowable(() -> new Admission(new Specification(huge)).admit(device, Choices.NONE));
            assertThat(device.mostBytesHeld()).isZero();
            Matcher advice = Pattern.compile(
                            "needs about (\\d+) MB.*--cells (\\d+)x(\\d+)x(\\d+) would fit", Pattern.DOTALL)
                    .matcher(refusal.getMessage());
            assertThat(advice.find()).as(refusal.getMessage()).isTrue();
            double bytesEach = Double.parseDouble(advice.group(1)) * 1e6 / Math.pow(3001, 3);
            assertThat(bytesEach).isBetween(200.0, 400.0);
            assertThat(Math.pow(Integer.parseInt(advice.group(2)), 3)
                            * bytesEach
                            / Runtime.getRuntime().maxMemory())
                    .isBetween(0.5, 1.05);
        }
    }

    /** The host holds two more copies of the solution, and the JVM adds 6 bytes an unknown on 256³ cells. */
    @Test
    void aScalarBlockTakesUnder320BytesAnUnknownOnTheDevice() {
        try (Device device = new Device(new CpuBackend(1))) {
            new Simulation(
                            Fixtures.plan(
                                    Fixtures.file("core/cube", "space.cells=40", "domain.t=0,1e-4", "time.steps=1")),
                            0)
                    .run(device, List.of());
            assertThat(device.mostBytesHeld() / Math.pow(41, 3)).isBetween(100.0, 320.0);
        }
    }
}
