package org.molten.solver.output;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.molten.solver.Fixtures;
import org.molten.solver.Outcome;
import org.molten.solver.input.Settings;

/** What is written can be read again as an initial value, in both of the formats. */
class NetCdfFileTest {
    private static final String RING = "domain = { x = [0, 1], y = [0, 2], t = [0, 1], periodic = ['x'] }\n";

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({"0, 5", "4000000000, 2"})
    void aResultIsTheNextRunsStart(long largestNarrow, byte version) throws IOException {
        Outcome first = Fixtures.solve(
                Fixtures.text(
                        RING
                                + "equations = ['u_t = 1', 'v_t = 0']\ninitial = { u = 'cos(2*pi*x) + y', v = 7 }\nspace.cells = [8, 6]\nunits.u = 'K'"));
        FrameStore frames = new FrameStore(folder, first.last().plan(), 0);
        frames.append(new double[] {1}, first.last().shares()::get);
        new NetCdfFile(frames, largestNarrow).catchUp();
        assertThat(Files.readAllBytes(folder.resolve("solution.nc"))[3]).isEqualTo(version);
        Outcome next = Fixtures.solve(Settings.parse(
                RING + "equations = 'u_t = 0'\ninitial.u.file = 'solution.nc'\nspace.cells = 16", "next", folder));
        // Halfway between the last node and the first, across the seam.
        assertThat(next.last().at("u", 15 / 16.0, 1)[0]).isCloseTo(2 + (1 + Math.sqrt(0.5)) / 2, within(1e-9));
    }
}
