package org.molten.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.molten.cli.Result.molten;

import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.molten.discretizations.language.Position;
import org.molten.solver.input.NpyArray;

class CommandTest {
    private static final Path ROOT = Path.of(System.getProperty("molten.root"));
    private static final String ROBIN =
            ROOT.resolve("solver/src/test/resources/problems/checks/robin.toml").toString();

    @TempDir
    Path folder;

    @Test
    void runPrintsTheDocumentedJsonInAnyLocale() {
        Locale usual = Locale.getDefault();
        Locale.setDefault(Locale.forLanguageTag("tr-TR"));
        try {
            Result result = molten(
                    "run",
                    ROBIN,
                    "--json",
                    "--probe",
                    "x=0.123",
                    "--scheme",
                    "DIRK-7-4-4",
                    "--steps",
                    20,
                    "--set",
                    "SOLVER.LINEAR=BICGSTAB");
            assertThat(result.err()).isEmpty();
            assertThat(result.out())
                    .contains(
                            "\"backend\" : \"cpu\"",
                            "\"unknowns\" : 201",
                            "\"steps\" : 20",
                            "\"rejected_steps\" : 0",
                            "\"newton_iterations\"",
                            "\"linear_iterations\"",
                            "\"linear_solver\" : \"bicgstab\"",
                            "\"setup\"",
                            "\"solve\"",
                            "\"l2\"",
                            "\"grad_max\"",
                            "\"warnings\" : [ ]");
            assertThat(result.number("probes.*\"u")).isCloseTo(Math.exp(-1) * Math.sin(0.123), within(1e-8));
        } finally {
            Locale.setDefault(usual);
        }
    }

    @Test
    void fieldsHoldTheExtremesAndTheIntegral() throws IOException {
        Path file = Files.writeString(folder.resolve("block.toml"), """
        equations = "u_t = -1"
        domain = { x = [0, 1], y = [0, 2], z = [0, 3], t = [0, 1] }
        initial.u = "x + y - z"
        """);
        Result result = molten("run", file, "--cells", "8x9x10", "--probe", "x=0.1,y=0.2,z=0.7", "--json");
        assertThat(result.number("fields.*\"min")).isCloseTo(-4, within(1e-9));
        assertThat(result.number("fields.*\"max")).isCloseTo(2, within(1e-9));
        assertThat(result.number("fields.*\"integral")).isCloseTo(-6, within(1e-9));
        assertThat(result.number("probes.*\"u")).isCloseTo(-1.4, within(1e-9));
    }

    @Test
    void convergeShowsOrdersAndDrawsThem() throws IOException {
        assertThat(molten("converge", ROBIN, "--cells", "20,40", "--json", "--out", folder)
                        .number("orders.*orders.*\"max"))
                .isCloseTo(4, within(0.2));
        assertThat(ImageIO.read(folder.resolve("convergence.png").toFile()).getWidth())
                .isPositive();
        Path starter = folder.resolve("starter.toml");
        assertThat(molten("new", starter).status()).isZero();
        assertThat(molten("converge", starter, "--cells", "25,50,100", "--set", "space.order=2", "--json")
                        .number("orders.*?orders.*?\"max"))
                .isCloseTo(2, within(0.3));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "run nowhere.toml | 2 | no file",
                "run FILE --probe x=7 | 2 | outside the domain",
                "run FILE --stepz 3 | 2 | --steps",
                "run FILE --backend gpu | 2 | no back end",
                "run FILE --backend opencl --device 99 | 4 | not available",
                "run FILE --set equations=u_t=u_xx+sqrt(0.5-t) | 3 | not finite",
                "run FILE --resume | 2 | --out",
                "converge FILE | 2 | --steps",
                "scheme show nothing | 2 | neither a scheme",
                "scheme design --stages 4 --order 4 --wso 4 --out s.json | 2 | stage bound",
                "new FILE | 2 | exists"
            })
    void aFailureHasItsStatusAndNoStackTrace(String command, int status, String cause) {
        Result result = molten(Stream.of(command.split(" "))
                .map(word -> word.equals("FILE") ? ROBIN : word)
                .toArray());
        assertThat(result.status()).isEqualTo(status);
        assertThat(result.err()).contains(cause).doesNotContain("\tat ");
        assertThat(result.out()).isEmpty();
    }

    @Test
    void aShownSchemeCanBeRun() throws IOException {
        Path tableau = Files.writeString(
                folder.resolve("own.json"),
                molten("scheme", "show", "dirk-7-4-4", "--json", "--plot", folder.resolve("region.png"))
                        .out());
        assertThat(molten("run", ROBIN, "--scheme", tableau, "--json").number("\"max"))
                .isEqualTo(
                        molten("run", ROBIN, "--scheme", "dirk-7-4-4", "--json").number("\"max"));
        BufferedImage region = ImageIO.read(folder.resolve("region.png").toFile());
        assertThat(region.getRGB(region.getWidth() / 5, region.getHeight() / 2))
                .as("the left half plane is not white")
                .isNotEqualTo(-1);
        assertThat(molten("scheme", "list", "--json").out())
                .startsWith("{")
                .contains("\"schemes\"", "\"weak_stage_order\" : 5");
    }

    private double[] stored(String name) {
        return NpyArray.read(folder.resolve(name + ".npy"), Position.of(name)).real();
    }

    @Test
    void resultsAreNeverLost() throws IOException {
        assertThat(molten("run", ROBIN, "--out", folder).status()).isZero();
        assertThat(molten("run", ROBIN, "--out", folder).err()).contains("--force");
        assertThat(molten("run", ROBIN, "--out", folder, "--resume", "--cells", 50)
                        .err())
                .contains("another problem");
        assertThat(molten("run", ROBIN, "--out", folder, "--resume", "--set", "domain.t=0,2", "--json")
                        .number("\"max"))
                .isLessThan(1e-8);
        assertThat(stored("t")).containsExactly(0, 1, 2);
        byte[] checkpoint = Files.readAllBytes(folder.resolve("checkpoint.bin"));
        checkpoint[checkpoint.length / 2] ^= 1;
        Files.write(folder.resolve("checkpoint.bin"), checkpoint);
        assertThat(molten("run", ROBIN, "--out", folder, "--resume").err()).contains("damaged");
        assertThat(molten(
                                "run",
                                ROBIN,
                                "--out",
                                folder,
                                "--force",
                                "--set",
                                "output.every=0.25",
                                "--set",
                                "equations=u_t=u_xx+log(0.6-t)")
                        .status())
                .isEqualTo(3);
        assertThat(stored("t")).containsExactly(0, 0.25, 0.5);
        assertThat(stored("u")).hasSize(3 * 201);
        assertThat(folder.resolve("summary.json")).doesNotExist();
    }

    /** The folder was written by the first release, and was interrupted after a few steps. */
    @Test
    void aCheckpointOfFormatOneResumes() throws IOException {
        Path stored = ROOT.resolve("cli/src/test/resources/checkpoint-1");
        try (Stream<Path> files = Files.list(stored)) {
            for (Path file : files.toList()) {
                Files.copy(file, folder.resolve(file.getFileName()));
            }
        }
        Result result =
                molten("run", folder.resolve("problem.toml"), "--out", folder, "--resume", "--json", "--probe", "x=0");
        assertThat(result.number("probes.*\"u")).isCloseTo(Math.sin(50), within(1e-5));
        assertThat(stored("t")).containsExactly(0, 50);
    }
}
