package org.molten.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.molten.solver.input.Settings;

/** Each example, at a small size, against something known about it. */
@Tag("slow")
class ExamplesTest {
    private static Frame last(String name, String... assignments) {
        return Fixtures.solve(Fixtures.example(name, assignments)).last();
    }

    private static double mean(Frame frame, String unknown) {
        return frame.plan().functions().mean(frame.state(), frame.starts(unknown)[0]);
    }

    @ParameterizedTest
    @CsvSource({
        "hot-spot-2d, space.cells=48, 2e-5",
        "drum, space.points=16, 1e-5",
        "rotating-hill, space.cells=80, 1e-2"
    })
    void closedForms(String name, String size, double bound) {
        assertThat(Fixtures.error(Fixtures.example(name, size))).isLessThan(bound);
    }

    /** 100·N(0.35) - 100·exp(-0.05)·N(0.15). */
    @Test
    void blackScholes() {
        assertThat(last("black-scholes").at("V", 100)[0]).isCloseTo(10.450584, within(2e-4));
    }

    @Test
    void cahnHilliardSeparatesAndKeepsItsMass() {
        Frame frame = last("cahn-hilliard", "space.cells=40");
        assertThat(mean(frame, "c")).isCloseTo(0.1, within(1e-4));
        assertThat(frame.range("c").high()).isBetween(0.7, 1.1);
    }

    /** With no feed or kill, the reaction only turns u into v. */
    @Test
    void grayScottKeepsItsTotal() {
        String[] closed = {
            "space.cells=32", "let.feed=0", "let.kill=0", "output.every=50", "domain.t=0,50", "time.rtol=1e-6"
        };
        Frame frame = last("gray-scott", closed);
        assertThat(Arrays.stream(frame.state()).sum())
                .isCloseTo(Arrays.stream(frame.plan().initial()).sum(), withinPercentage(1e-4));
        assertThat(frame.range("v").high()).isGreaterThan(0.3);
    }

    @Test
    void kuramotoSivashinskyKeepsItsMean() {
        Frame frame = last("kuramoto-sivashinsky", "space.cells=200", "domain.t=0,30");
        assertThat(mean(frame, "u")).isCloseTo(0, within(1e-9));
        assertThat(Arrays.stream(frame.state()).max().orElseThrow()).isBetween(1.0, 4.0);
    }

    @Test
    void theWavePacketKeepsItsNorm() {
        Frame frame = last("wave-packet", "space.cells=500");
        assertThat(Arrays.stream(frame.state()).map(part -> part * part).sum() * 60 / 500)
                .isCloseTo(1, within(1e-4));
    }

    @Test
    void theWallAgreesWithChebyshevPoints() throws IOException {
        Path file = Fixtures.ROOT.resolve("examples/furnace-wall.toml");
        Settings spectral = Settings.parse(
                Files.readString(file).replaceAll("grid_x.*", "method = 'chebyshev'"), "wall", file.getParent());
        assertThat(last("furnace-wall").at("T", 0.15)[0])
                .isCloseTo(Fixtures.solve(spectral).last().at("T", 0.15)[0], within(1e-4));
    }

    /** In the steady state the water takes all of the chip's 60 W, so the cooled face is warmer by P/(h·A) on average. */
    @Test
    void theHeatSinkPassesItsPower() {
        Frame frame = last("heat-sink-3d", "space.cells=30,20,10", "domain.t=0,300");
        double face = IntStream.range(0, 600)
                .mapToDouble(k -> frame.at("T", 0.002 * (k / 20 + 0.5), 0.002 * (k % 20 + 0.5), 0.02)[0])
                .average()
                .orElseThrow();
        assertThat(face).isCloseTo(20 + 60 / (5000 * 0.06 * 0.04), within(0.02));
    }

    /** The room's air, the layers and the outside air are resistances in series. */
    @Test
    void theLayeredWallReachesItsSteadyState() {
        double resistance = 1 / 25.0 + 0.0006 / 50 + 0.08 / 0.03 + 0.15 / 1.7 + 1 / 8.0;
        assertThat(last("layered-wall", "domain.t=0,3e6").at("T", 0)[0])
                .isCloseTo(-10 + 30 / resistance / 25, within(1e-4));
    }

    /** Ghia, Ghia and Shin (J. Comput. Phys. 48, 1982) give the centre of the vortex. */
    @Test
    void theCavityHasItsVortex() {
        assertThat(last("cavity", "space.cells=32").at("psi", 0.6172, 0.7344)[0])
                .isCloseTo(-0.1034, within(1e-3));
    }

    /** The exact Riemann solution has this pressure between the rarefaction and the shock. */
    @Test
    void theShockTubeHasItsPlateau() {
        assertThat(last("shock-tube").at("p", 6.43)[0]).isCloseTo(284_816, withinPercentage(0.3));
    }

    @Test
    void theBlastKeepsItsEnergyAndItsSymmetry() {
        Frame frame = last("blast-2d", "space.cells=40");
        assertThat(frame.integral("E")[0]).isCloseTo(0.25 + 2.25 * Math.PI * 0.01, within(1e-4));
        assertThat(frame.at("m", 0.2, 0.7)[0]).isCloseTo(frame.at("n", 0.7, 0.2)[0], within(1e-6));
    }

    /** Neumann's similarity solution, with λ = 0.1755. The range of melting shifts it by a few hundredths. */
    @Test
    void thePondFreezesAsNeumannSays() {
        assertThat(last("freezing-pond", "space.cells=100").at("T", 0.05)[0]).isCloseTo(-5.43, within(0.06));
    }

    @Test
    void thePelletUsesWhatItIsGiven() {
        Map<String, Double> reports = Fixtures.solve(Fixtures.example("pellet")).reports();
        assertThat(reports.get("consumed")).isCloseTo(reports.get("supplied"), withinPercentage(0.01));
    }

    /** SciPy's Radau locates the same event. */
    @Test
    void robertsonStopsAtHalf() {
        assertThat(last("robertson").t()).isCloseTo(268.324726, within(1e-4));
    }
}
