package org.molten.solver.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.molten.discretizations.language.InputException;
import org.molten.discretizations.language.Position;
import org.molten.solver.Fixtures;
import org.molten.solver.Outcome;

/** Tables and initial values in the forms in which people save them. In each text, '~' ends a line. */
class SavedFilesTest {
    private static final String POWER =
            "equations = 'u_t = f(t)'\ndomain.t = [0, 3600]\ninitial.u = 0\nlet.f = { file = 'data.csv' }";
    private static final String PROFILE =
            "equations = 'u_t = 0'\ndomain = { x = [0, 4], t = [0, 1] }\nspace.cells = 2\ninitial.u = { file = 'data.csv' }";

    @TempDir
    Path folder;

    private Settings with(String data, String problem) throws IOException {
        Files.writeString(folder.resolve("data.csv"), data.replace('~', '\n'));
        return Settings.parse(problem, "problem.toml", folder);
    }

    /** The trapezoids sum to 1.11e7. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "power,time~0,0~2000,600~5000,3600",
                "Power (W);Time [s]~0;0~2000,0;600~5000;3600",
                ",time,power~0,0,0~1,600,2000~2,3600,5000",
                ",0,1~0,0,0~1,600,2000~2,3600,5000",
                "time,power,note~0,0,start~600,2000,~3600,5000,\"off, at last\"",
                "clock,power~08:00:00,0~08:10:00,2000~09:00:00,5000",
                "P\tat~0\t23:30~2000\t23:40~5000\t00:30",
                "2024-02-29 23:30:00,0~2024-02-29T23:40:00,2000~2024-03-01 00:30:00,5000",
                "Date;Time;P~01.03.2024;08:00:00;0~01.03.2024;08:10:00;2000~01.03.2024;09:00:00;5000",
                "3/1/2024 11:30 AM,0~3/1/2024 11:40 AM,2000~3/1/2024 12:30 PM,5000",
                "2024-03-31 01:30:00+01:00,0~2024-03-31 01:40:00+01:00,2000~2024-03-31 03:30:00+02:00,5000",
                "# power time~0 0~2.0e3 600~5.0D+03 3600",
                "t,g,f~0,1,0~600,1,2000~3600,1,5000",
                "f,s~0,0~2000,600~5000,3600"
            })
    void aLogIsReadTheRightWayRound(String data) throws IOException {
        assertThat(Fixtures.solve(with(data, POWER)).last().at("u")[0]).isCloseTo(1.11e7, withinPercentage(1e-6));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "10.25~11.5~12",
                ",u~0,10.25~1,11.5~2,12",
                ",0~0,10.25~1,11.5~2,12",
                "u~10,25~11,5~12",
                "u~10,25~11,50~12,00",
                "u,x~10.25,0~11.5,2~12,4",
                "x;u~4;12~2;11,5~0;10,25",
                "index,x,u~0,0,10.25~1,2,11.5~2,4,12",
                "x,v,u~0,1,10.25~2,1,11.5~4,1,12",
                "10.25,11.5,12"
            })
    void soAreInitialValues(String data) throws IOException {
        assertThat(Fixtures.plan(with(data, PROFILE)).initial()).containsExactly(10.25, 11.5, 12);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "10,25~11,50~12,00 | false | decimals with points",
                "0,10~1,11~2,12 | false | head its columns",
                "01/03/2024,0~02/03/2024,1 | true | day and the month",
                "a,b,c~0,1,2~3600,2,3 | true | choose them",
                "2024-02-30,0~2024-03-01,1 | true | not a date",
                "t,P~0,1~600,2,5~3600,3 | true | decimal commas"
            })
    void whatCouldBeReadInTwoWaysIsRefused(String data, boolean log, String cause) throws IOException {
        Settings problem = with(data, log ? POWER : PROFILE);
        assertThatThrownBy(() -> Fixtures.plan(problem))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("data.csv")
                .hasMessageContaining(cause);
    }

    @Test
    void aLongSmoothTableTakesFewStepsAndKeepsItsSpike() throws IOException {
        String data = IntStream.rangeClosed(0, 100_000)
                .mapToObj(k -> String.format(
                        Locale.ROOT,
                        "%.3f,%.7f",
                        0.036 * k,
                        1 - Math.cos(2 * Math.PI * k / 50_000) + (k == 61_234 ? 1000 : 0)))
                .collect(Collectors.joining("~"));
        Outcome outcome = Fixtures.solve(with(data, POWER));
        assertThat(outcome.work().steps()).isLessThan(1000);
        assertThat(outcome.last().at("u")[0]).isCloseTo(3600 + 36, within(0.01));
    }

    @Test
    void aVeryLongSumWorks() {
        String sum = IntStream.rangeClosed(1, 15_000).mapToObj(k -> k + "e-8*t").collect(Collectors.joining(" + "));
        assertThat(Fixtures.solve(Fixtures.text("domain.t = [0, 1]\ninitial.u = 0\nequations = 'u_t = " + sum + "'"))
                        .last()
                        .at("u")[0])
                .isCloseTo(15_000 * 15_001e-8 / 4, within(1e-9));
    }

    /** More constants than one Java class can hold. */
    @Test
    @Tag("slow")
    void soDoesOneThatVariesInSpace() {
        String sum = IntStream.rangeClosed(1, 15_000)
                .mapToObj(k -> k + "e-9*sin(" + k + "*x)")
                .collect(Collectors.joining(" + "));
        assertThat(Fixtures.solve(Fixtures.text(
                                "domain = { x = [0, 1], t = [0, 1] }\nspace.cells = 8\ninitial.u = 0\nequations = 'u_t = "
                                        + sum + "'"))
                        .last()
                        .at("u", 0.5)[0])
                .isCloseTo(
                        IntStream.rangeClosed(1, 15_000)
                                .mapToDouble(k -> k * 1e-9 * Math.sin(k / 2.0))
                                .sum(),
                        within(1e-12));
    }

    /** Each reader gets good input with a few bytes changed, and must take it or name a mistake. */
    @Test
    void damagedInputIsNeverAFaultInMolten() throws IOException {
        Random random = new Random(15);
        byte[] array =
                Files.readAllBytes(Fixtures.ROOT.resolve("solver/src/test/resources/problems/language/survey.npy"));
        byte[] log = "Log~Date,Time,P (W),note~2024-03-01,08:00:00,1.5,a~2024-03-01,09:10:00,2,\"b,c\"~"
                .replace('~', '\n')
                .getBytes(StandardCharsets.UTF_8);
        String problem = """
equations = ["u_tt = div(k*grad(u)) - mean(u) + u_r(0.5)*on"]
domain = { r = [0, 1], t = [1, 0] }
let = { k = "2 + sin(r)", on = 1 }
initial = { u = "rand()", u_t = 0 }
boundary.right = "u_n = integral(u, right)"
report.a = "max(abs(grad(u)))"
event = [{ when = "u(1) > 2", set.on = 0 }]
space.cells = 8
""";
        for (int k = 0; k < 600; k++) {
            Files.write(folder.resolve("map.npy"), damaged(array, 128, random));
            Files.write(folder.resolve("data.csv"), damaged(log, log.length, random));
            String text = new String(
                    damaged(problem.getBytes(StandardCharsets.UTF_8), problem.length(), random),
                    StandardCharsets.UTF_8);
            for (Runnable read : List.<Runnable>of(
                    () -> NpyArray.read(folder.resolve("map.npy"), Position.of("map")),
                    () -> Fixtures.plan(Settings.parse(POWER, "p", folder)),
                    () -> Fixtures.plan(Fixtures.text(text)))) {
                assertThat(catchThrowable(read::run))
                        .as(text)
                        .satisfiesAnyOf(
                                thrown -> assertThat(thrown).isNull(),
                                thrown -> assertThat(thrown).isInstanceOf(InputException.class));
            }
        }
    }

    private static byte[] damaged(byte[] good, int within, Random random) {
        byte[] bytes = good.clone();
        for (int k = random.nextInt(2); k < 2; k++) {
            bytes[random.nextInt(within)] = random.nextBoolean()
                    ? good[random.nextInt(within)]
                    : (byte) "(),.0-_ \"r[]=\n".charAt(random.nextInt(14));
        }
        return bytes;
    }
}
