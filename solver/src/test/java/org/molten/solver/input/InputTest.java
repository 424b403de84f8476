package org.molten.solver.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.molten.discretizations.language.InputException;
import org.molten.discretizations.language.Table;
import org.molten.kernels.expr.Expr;
import org.molten.solver.Fixtures;
import org.molten.solver.Frame;
import org.molten.solver.control.SolveException;

class InputTest {
    private static final String ROD = """
            title = "Stäbe"
            equations = ["u_t = k*u_xx"]
            [let]
            k = 0.5
            [domain]
            x = [-1, 1]
            t = [0, 1]
            [initial]
            u = "1 - x^2"
            [boundary]
            left = "u = 0"
            right = "u = 0"
            [time]
            scheme = "dirk-7-4-4"
            steps = 2
            """;

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "k*u_xx | k*u_xx + q | 2:30 | 'q' is not defined",
                "steps | stpes | 15:9 | did you mean 'steps'",
                "steps = 2 | steps = 2.5 | 15:9 | whole number",
                "steps = 2 | cells = 2 | 15:9 | belongs in [space]",
                "[time] | [tme] | 13:1 | did you mean 'time'",
                "7-4-4 | 7-4-5 | 14:11 | did you mean 'dirk-7-4-4'",
                "right = \"u = 0\" | # | 10:1 | too few conditions on the right side for u",
                "k*u_xx | -k*u_x | 12:10 | too many conditions on the right side for u",
                "left = \"u = 0\" | left = \"u\" | 11:9 | needs the exact solution",
                "left | top | 11:8 | there is no top side",
                "left = \"u = 0\" | left = [] | 10:1 | too few conditions on the left",
                "u_t = | u_t^2 = | 2:15 | linear in its time",
                "[-1, 1] | [1, -1] | 6:5 | start before the end",
                "1 - x^2 | 1/x | 9:6 | not finite at x = 0",
                "k = 0.5 | k = 0,5 | 4:6 | not valid TOML",
                "k = 0.5 | t = 0.5 | 4:5 | reserved",
                "u_t = k | u_t - k | 2:15 | needs an '='",
                "steps = 2 | rtol = -1 | 15:8 | greater than 0"
            })
    void aMistakeGetsItsPlaceAndARemedy(String right, String wrong, String place, String remedy) {
        assertThatThrownBy(() -> Fixtures.solve(Fixtures.text(ROD.replace(right, wrong))))
                .isInstanceOf(InputException.class)
                .hasMessageStartingWith("test.toml:" + place + ":")
                .hasMessageContaining(remedy);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "space.cells=2000000000 | title=a | MB of memory", "let.kk=1 | title=a | did you mean 'k'",
                        "space.method=chebyshev | domain.periodic=x | periodic axis",
                "space.method=chebyshev | space.upwind=true | not supported",
                        "solver.preconditioner=multigrid | title=a | for 2D",
                        "space.grid_x=2*s | title=a | maps 0 to 0 and 1 to 1",
                "time.dt=0.1 | time.rtol=0.1 | contradict", "output.times=2 | title=a | inside the run",
                        "time.stop_when=u(5) > 1 | title=a | not a point"
            })
    void whatIsNotSupportedIsRefusedByName(String first, String second, String cause) {
        assertThatThrownBy(() -> Fixtures.solve(Fixtures.text(ROD, first, second)))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(cause);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "u_t = u_xx + log(0.3 - t) | not finite at t = ",
                "u_t = u_xx + 1/x | in u at x = 0.0",
                "u_t = u_xx + 1e3*exp(9*u) | at t = ",
                "0 = max(x, 0)*u_xx + 1 | singular"
            })
    void aFailedSolveSaysWhenAndWhere(String equation, String cause) {
        assertThatThrownBy(() -> Fixtures.solve(Fixtures.text(ROD, "equations=" + equation)))
                .isInstanceOf(SolveException.class)
                .hasMessageContaining(cause)
                .hasMessageFindingMatch("at t = .*, in u at x = ");
    }

    @Test
    void filesAreReadAsPeopleSaveThem() throws IOException {
        double[] expected = Fixtures.solve(Fixtures.text(ROD)).last().state();
        String pasted = ROD.replace("-1", "−1").replace("1 - x", "1 − x").replace("\"u = 0\"", "“u = 0”");
        String shouted = ROD.replace("[time]", "[Time]")
                .replace("steps", "STEPS")
                .replace("dirk", "DIRK")
                .replace("u_t =", "u_t ==");
        for (byte[] bytes : List.of(
                ("\uFEFF" + ROD.replace("\n", "\r\n")).getBytes(StandardCharsets.UTF_8),
                ROD.getBytes(StandardCharsets.UTF_16),
                ROD.getBytes(StandardCharsets.UTF_16LE),
                ROD.getBytes("windows-1252"),
                pasted.getBytes(StandardCharsets.UTF_8),
                shouted.getBytes(StandardCharsets.UTF_8))) {
            Frame frame = Fixtures.solve(Settings.read(Files.write(folder.resolve("rod.toml"), bytes)))
                    .last();
            assertThat(frame.state()).isEqualTo(expected);
            assertThat(frame.plan().file().title()).isEqualTo("Stäbe");
        }
        assertThatThrownBy(() ->
                        Settings.read(Files.writeString(folder.resolve("big.toml"), ROD + "#".repeat(1 << 20))))
                .hasMessageContaining("1 MB");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "0,1.5\n2,-3",
                "Log 3\nt;T\ns;°C\n\n0;1,5\n;\n2;−3\n",
                "0\t1,5\n2\t-3",
                "\"t\",\"T\"\n\"0\",\"1,5\"\n2,-3,\n",
                "# note\n 0  1.5\n2 -3e0",
                "Run,3\nt,T\n０,１．５\n#,7\n2,-3",
                "2, -3\n0, 1.5"
            })
    void tablesAreReadAsPeopleSaveThem(String text) {
        assertThat(table(text, false).at(Expr.ONE).value()).isEqualTo(-0.75);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "0,1,5/2,3 | this row has 2",
                "0,1/0,2 | stands still",
                "0,1/1,n.a. | not a number",
                "0\t1,500/1\t2,250 | decimals or thousands",
                "a,b | no row",
                "0s,1/1,2/2,3 | not a number",
                "t,T/XX,1/1,2/2,3 | 'XX' is not a number",
                "0,1/#REF!,2/2,3 | '#REF!' is not a number"
            })
    void anAmbiguousTableIsRefused(String text, String cause) {
        assertThatThrownBy(() -> table(text.replace('/', '\n'), false)).hasMessageContaining(cause);
    }

    @Property(seed = "5", tries = 2000)
    void anyTableGivesAFunctionOrAClearError(@ForAll long seed) {
        String alphabet = "0123,,;;\t\n\n\n.-e\" a";
        String text = new Random(seed)
                .ints(Math.floorMod(seed, 25), 0, alphabet.length())
                .mapToObj(k -> alphabet.substring(k, k + 1))
                .collect(Collectors.joining());
        try {
            assertThat(table(text, true).name()).isEqualTo("f");
        } catch (InputException e) {
            assertThat(e).hasMessageStartingWith("f.csv");
        }
    }

    @Test
    void aTableIsIntegratedExactlyAndNotReadPastItsEnd() throws IOException {
        Files.writeString(folder.resolve("f.csv"), "0,0\n0.3,3\n1,3\n");
        Settings ramp = Settings.parse(
                "equations = 'u_t = f(t)'\nlet.f.file = 'f.csv'\ndomain.t = [0, 1]\ninitial.u = 0\ntime = { steps = 4, scheme = 'dirk-12-5-5' }",
                "ramp",
                folder);
        assertThat(Fixtures.solve(ramp).last().state()[0]).isCloseTo(2.55, within(1e-11));
        assertThatThrownBy(() -> Fixtures.solve(Fixtures.with(ramp, "domain.t=0,2")))
                .hasMessageContaining("at t = 1.0")
                .hasMessageContaining("table 'f'");
    }

    /** The array [[0, 1, 2], [10, 11, 12], [20, 21, 22], [30, 31, 32]]. */
    @ParameterizedTest
    @CsvSource({"<f8, False", ">f4, True", "<i4, False"})
    void initialValuesComeFromNumPyFiles(String type, String fortran) throws IOException {
        String header = "{'descr': '" + type + "', 'fortran_order': " + fortran + ", 'shape': (4, 3), }\n";
        ByteBuffer bytes = ByteBuffer.allocate(200)
                .put(("\u0093NUMPY\1\0" + (char) header.length() + "\0" + header)
                        .getBytes(StandardCharsets.ISO_8859_1));
        bytes.order(type.startsWith("<") ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
        for (int k = 0; k < 12; k++) {
            int value = fortran.equals("True") ? k % 4 * 10 + k / 4 : k / 3 * 10 + k % 3;
            bytes = type.endsWith("f8")
                    ? bytes.putDouble(value)
                    : type.endsWith("f4") ? bytes.putFloat(value) : bytes.putInt(value);
        }
        Files.write(folder.resolve("u.npy"), bytes.array());
        Settings still = Settings.parse(
                "equations = 'u_t = 0'\ndomain = { x = [0, 3], y = [0, 2], t = [0, 1] }\ninitial.u.file = 'u.npy'\nspace.cells = [3, 2]",
                "still",
                folder);
        assertThat(Fixtures.solve(still).last().at("u", 2.5, 1)[0]).isCloseTo(26, within(1e-12));
        assertThatThrownBy(() -> Fixtures.solve(Fixtures.with(still, "space.cells=2,3")))
                .hasMessageContaining("shape [4, 3]");
    }

    private static Table table(String text, boolean spline) {
        Sheet cells = Delimited.sheet(text, "f.csv", new Reading("f", Path.of("f.csv")));
        NumberTable sheet = new NumberTable(cells, new Numerals("", cells));
        return sheet.function("f", sheet.argumentAndValue("f", "t"), spline, false);
    }
}
