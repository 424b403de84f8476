package org.molten.solver.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeSet;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.molten.discretizations.choice.Choices;
import org.molten.discretizations.language.InputException;
import org.molten.discretizations.language.Position;
import org.molten.solver.Fixtures;
import org.molten.solver.Outcome;
import org.molten.solver.control.SolveException;

/** Tables and maps in the formats in which they come. In each text, '~' ends a line. */
class DataFilesTest {
    private static final String TABLE =
            "equations = 'u_t = 0'\ndomain.t = [600, 900]\ninitial.u = 0\nreport.v = 'f(t)'\nlet.f = { file = 'data'%s }";
    private static final String SQUARE =
            "equations = 'u_t = 0'\ndomain = { x = [0, 1], y = [0, 2], t = [0, 1] }\nspace.cells = 8\n";
    private static final String MAP = SQUARE + "initial.u = 'K(x, y)'\nlet.K = { file = 'data' }";
    private static final String START = SQUARE + "initial.u = { file = 'data' }";
    private static final String LVM =
            "LabVIEW Measurement\t~Separator\tTab~Decimal_Separator\t,~***End_of_Header***\t~\t~Channels\t1\t~Samples\t2\t~X0\t0\t~Delta_X\t600,000\t~***End_of_Header***\t\t~"
                    + "X_Value\tT\tComment~\t20,000~\t1000,000~\t~Channels\t1\t~X0\t1200\t~***End_of_Header***~X_Value\tT\tComment~\t2000,000~";
    private static final String ESRI =
            "ncols 2~nrows 3~xllcenter 0~yllcenter 0~cellsize 1~NODATA_value -1~201 211~101 111~1 11~";
    private static final String SCATTERED = "K,y (m),x (m)~1,0,0~11,0,1~201,2,0~211,2,1~74,0.7,0.3~139,1.3,0.8~";

    @TempDir
    Path folder;

    private Settings with(byte[] data, String problem) throws IOException {
        Files.write(folder.resolve("data"), data);
        return Settings.parse(problem, "problem.toml", folder);
    }

    private Settings with(String data, String problem) throws IOException {
        return with(bytes(data), problem);
    }

    private static byte[] bytes(String data) {
        return data.replace('~', '\n').getBytes(StandardCharsets.UTF_8);
    }

    private static double report(Settings settings) {
        return Fixtures.solve(settings).reports().get("v");
    }

    /** Each goes from 1000 at 600 to 2000 at 1200. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "t,T~0,20~300,NA~600,1000~700,-~800,nan~1200,2000~",
                "t,T~0,20~600,1000~t,T~600,1000~1200,2000~~Total,3020~End of log; 3 rows~",
                "t,T~0,20~600,5~600,1000~1200,2000~",
                "t,T,p~0,20,1~600,1000,1~1200,2000,1~1800,25",
                "t,T~0,20.0~600,1000.0~1200,2000.0~1300,21",
                "t;T~0;20,0~600;1.000,0~1.200;2.000,0~",
                "t\tT~0\t20~600\t1 000~1 200\t2 000~",
                "time,T~00:10,2000~00:00,1000~23:50,20~",
                "time,T~2024-03-01 08:20,2000~2024-03-01 08:10,1000~2024-03-01 08:00,~",
                "time [min:s],T~50:00,20~00:00,1000~10:00,2000~",
                "time,T~00:00.0,20~10:00.0,1000~20:00.0,2000~",
                LVM
            })
    void aLogIsReadAsItComes(String data) throws IOException {
        Settings problem = with(data, TABLE.formatted(", columns = [1, 2]"));
        assertThat(report(problem)).isCloseTo(1500, within(1e-9));
        assertThat(Fixtures.plan(problem).warnings()).isEmpty();
    }

    @Test
    void aDoubtfulMarkIsSettledByItsKey() throws IOException {
        String dots = "t;T~0;20~600;1.000~1200;2.000~";
        assertThat(Fixtures.plan(with(dots, TABLE.formatted(""))).warnings())
                .singleElement()
                .asString()
                .contains("thousands", "decimal =");
        assertThat(report(with(dots, TABLE.formatted(", decimal = ','")))).isEqualTo(1500);
        assertThat(report(with(dots, TABLE.formatted(", decimal = '.'")))).isEqualTo(1.5);
    }

    @Test
    void newestFirstKeepsNegativeTimesForARunThatAsksForThem() throws IOException {
        assertThat(report(Fixtures.with(
                        with("time,T~08:20,2000~08:10,1000~08:00,20~", TABLE.formatted("")), "domain.t=-600,-300")))
                .isCloseTo(1500, within(1e-9));
    }

    /** A wall that steps from 0 to 1 at t = 0.1 gives 1/2 - (2/π) exp(-π² s) + (2/3π) exp(-9π² s) in the middle, a time s later. */
    @ParameterizedTest
    @ValueSource(strings = {"linear", "spline"})
    void aRepeatedTimeIsAStep(String interpolation) throws IOException {
        Outcome outcome = Fixtures.solve(with(
                "0,0~0.05,0~0.1,0~0.1,1~0.5,1~1,1~",
                "equations = 'u_t = u_xx'\ndomain = { x = [0, 1], t = [0, 0.2] }\ninitial.u = 0\nboundary = { left = 'u = f(t)', right = 'u = 0' }\nlet.f = { file = 'data', interpolation = '"
                        + interpolation + "' }"));
        double decay = Math.exp(-0.1 * Math.PI * Math.PI);
        assertThat(outcome.last().at("u", 0.5)[0])
                .isCloseTo(0.5 - 2 / Math.PI * (decay - Math.pow(decay, 9) / 3), within(1e-5));
    }

    @Test
    void theSummarySaysWhatWasLeftOut() throws IOException {
        assertThat(Fixtures.plan(with("t,T~0,20~300,NA~600,1000~600,1000~1200,2000~Mean,1~", TABLE.formatted("")))
                        .file()
                        .data())
                .singleElement()
                .hasToString(
                        "data, 4 values: t from 0.0 to 1200.0, T from 20.0 to 2000.0; left out footer rows: 1; left out rows with a gap: 1; left out rows with a repeated argument: 1");
    }

    @Test
    void aReportPastTheEndFails() throws IOException {
        Settings problem = with("t,T~0,20~700,1000~", TABLE.formatted(""));
        assertThatThrownBy(() -> Fixtures.solve(problem))
                .isInstanceOf(SolveException.class)
                .hasMessageContaining("'v'")
                .hasMessageContaining("covers only 0.0 to 700.0");
    }

    private static byte[] workbook(int padding) throws IOException {
        String office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        String part = "application/vnd.openxmlformats-officedocument.spreadsheetml.";
        IntFunction<String> sheet = scale -> IntStream.range(0, 3)
                .mapToObj(
                        k -> "<row r='%1$d'><c r='A%1$d' s='1'><v>%2$s</v></c><c r='B%1$d' s='0'><v>%3$d</v></c></row>"
                                .formatted(k + 1, 45_000.25 + k / 144.0, scale * k))
                .collect(Collectors.joining("", "<worksheet><sheetData>", "</sheetData></worksheet>"));
        Map<String, String> parts = Map.of(
                "[Content_Types].xml",
                "<Types><Override PartName='/xl/workbook.xml' ContentType='" + part
                        + "sheet.main+xml'/><Override PartName='/xl/styles.xml' ContentType='" + part
                        + "styles+xml'/></Types>",
                "xl/workbook.xml",
                "<workbook xmlns:r='" + office
                        + "'><sheets><sheet name='Cold' sheetId='1' r:id='a'/><sheet name='Hot' sheetId='2' r:id='b'/></sheets></workbook>",
                "xl/_rels/workbook.xml.rels",
                "<Relationships><Relationship Id='a' Target='a.xml'/><Relationship Id='b' Target='b.xml'/></Relationships>",
                "xl/styles.xml",
                "<styleSheet><cellXfs><xf numFmtId='0'/><xf numFmtId='22'/></cellXfs></styleSheet>",
                "xl/a.xml",
                sheet.apply(1),
                "xl/b.xml",
                sheet.apply(1000));
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            zip.setLevel(1);
            for (String name : new TreeSet<>(parts.keySet())) {
                ZipEntry entry = new ZipEntry(name);
                entry.setTime(0);
                zip.putNextEntry(entry);
                zip.write(bytes(parts.get(name)));
            }
            for (int k = 0; k < padding; k++) {
                zip.write(new byte[1 << 20]);
            }
        }
        return bytes.toByteArray();
    }

    @Test
    void aWorkbookIsReadBySheet() throws IOException {
        assertThat(report(with(workbook(0), TABLE.formatted(", sheet = 'hot'"))))
                .isCloseTo(1500, within(1e-9));
        assertThat(report(with(workbook(0), TABLE.formatted(", sheet = 1")))).isCloseTo(1.5, within(1e-9));
        Settings open = with(workbook(0), TABLE.formatted(""));
        assertThatThrownBy(() -> Fixtures.plan(open))
                .hasMessageContaining("[Cold, Hot]")
                .hasMessageContaining("key sheet");
    }

    @Test
    void theSizeLimitHoldsForWhatAFileUnpacksTo() throws IOException {
        Settings large = with(workbook(257), TABLE.formatted(""));
        assertThatThrownBy(() -> Fixtures.plan(large)).hasMessageContaining("limit of 256 MB");
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
            out.write(bytes("t,T~0,0~1200,2000~" + "~".repeat(1 << 20)));
        }
        assertThat(report(with(packed.toByteArray(), TABLE.formatted("")))).isCloseTo(1500, within(1e-9));
        assertThatThrownBy(() -> TextFiles.bytes(folder.resolve("data"), 1 << 20, Position.of("data")))
                .hasMessageContaining("limit of 1 MB");
    }

    /** Each gives 1 + 10x + 100y. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "x,y,K~0,0,1~0,0.1,11~0,2,201~1,0,11~1,0.1,21~1,2,211~",
                "1 2 211~0 2 201~1 0 11~0 0 1~",
                "t,x,y,u~0,0,0,7~0,1,0,7~0,0,2,7~0,1,2,7~5,0,0,1~5,1,0,11~5,0,2,201~5,1,2,211~",
                "0,1,2~1.0,101.0,201.0~11.0,111.0,211.0~",
                SCATTERED,
                ESRI
            })
    void aMapServesAsACoefficientAndAsAStart(String data) throws IOException {
        for (String problem : List.of(MAP, START)) {
            assertThat(Fixtures.solve(with(data, problem)).last().at("u", 0.375, 1.25)[0])
                    .isCloseTo(129.75, within(1e-8));
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "ncols 2~nrows 3~xllcenter 0~yllcenter 0~cellsize 1~201 211~-9999 111~1 11~ | no value at [0.0, 1.0]",
                "x,y,a,b~0,0,1,1~1,0,1,1~0,2,1,1~1,2,1,1~ | key variable",
                "x,y,K~0,0,1~1,0,1~0,1,1~1,1,1~ | covers only",
                "x,y,K~0,0,1~0.5,1,1~1,2,1~ | one line",
                "MATLAB 5.0 MAT-file | MATLAB file, which is not supported",
                "{\"u\": [1, 2]} | JSON, which is not supported"
            })
    void aMapThatCannotServeSaysWhy(String data, String cause) throws IOException {
        Settings problem = with(data, START);
        assertThatThrownBy(() -> Fixtures.plan(problem).initial())
                .isInstanceOf(InputException.class)
                .hasMessageContaining(cause);
    }

    @Test
    void damagedFilesAreNeverAFaultInMolten() throws IOException {
        Random random = new Random(24);
        byte[] netCdf = Files.readAllBytes(Fixtures.ROOT.resolve("solver/src/test/resources/problems/data/plane.nc"));
        assertThat(Fixtures.solve(with(netCdf, MAP)).last().at("u", 0.375, 1.25)[0])
                .isCloseTo(129.75, within(1e-8));
        byte[] hdf = Files.readAllBytes(Fixtures.ROOT.resolve("solver/src/test/resources/problems/data/plane-4.nc"));
        assertThat(Fixtures.solve(with(hdf, MAP)).last().at("u", 0.375, 1.25)[0])
                .isCloseTo(129.75, within(1e-8));
        List<byte[]> files = List.of(
                bytes(LVM),
                workbook(0),
                bytes("t;T~0;1.000,5~1;-~9;2~Sum;3"),
                bytes(ESRI),
                netCdf,
                netCdf,
                hdf,
                bytes("x,y,K~0,0,1~0,2,3~1,0,4~1,2,5~"),
                bytes(SCATTERED));
        for (int k = 0; k < Integer.getInteger("molten.fuzz", 900); k++) {
            int kind = k % files.size();
            byte[] good = files.get(kind);
            byte[] bytes = Arrays.copyOf(good, random.nextInt(8) == 0 ? 1 + random.nextInt(good.length) : good.length);
            for (int change = random.nextInt(3); change < 3; change++) {
                bytes[random.nextInt(bytes.length)] =
                        random.nextBoolean() ? good[random.nextInt(good.length)] : (byte) random.nextInt();
            }
            Settings problem = with(bytes, kind < 3 ? TABLE.formatted(kind == 1 ? ", sheet = 1" : "") : MAP);
            try {
                ProblemReader.read(problem, Choices.NONE);
            } catch (InputException named) {
                assertThat(named.getMessage()).containsAnyOf("data", "problem.toml");
            }
        }
    }
}
