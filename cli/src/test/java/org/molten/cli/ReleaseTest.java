package org.molten.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.molten.cli.Result.molten;

import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.model.AccessModifier;
import japicmp.model.JApiClass;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.molten.discretizations.language.Position;
import org.molten.solver.input.NpyArray;

/** What was written against a release, or stored with one, still works. */
class ReleaseTest {
    private static final Path ROOT = Path.of(System.getProperty("molten.root"));
    private static final Path STORED = ROOT.resolve("cli/src/test/resources");
    private static final Path FIRST = STORED.resolve("release-ccc3475");
    private static final Path SECOND = STORED.resolve("release-2b1927b");
    private static final int NPY_HEADER = 128;

    @TempDir
    Path folder;

    private static List<Path> files(Path parent) throws IOException {
        try (Stream<Path> files = Files.list(parent)) {
            return files.toList();
        }
    }

    static List<Path> releases() {
        return List.of(FIRST, SECOND);
    }

    /** Copies a stored folder, which may be zipped, and returns its problem. */
    private Path copy(Path stored) throws IOException {
        try (FileSystem zip = Files.isDirectory(stored) ? null : FileSystems.newFileSystem(stored)) {
            for (Path file : files(zip == null ? stored : zip.getPath("/"))) {
                Files.copy(file, folder.resolve(file.getFileName().toString()));
            }
        }
        return folder.resolve("problem.toml");
    }

    private void checkResumed(Path stored, String error, int frames, double bound) throws IOException {
        Path problem = copy(stored);
        // A run that started afresh would overwrite this mark.
        try (RandomAccessFile times =
                new RandomAccessFile(folder.resolve("t.npy").toFile(), "rw")) {
            times.seek(NPY_HEADER);
            times.writeLong(Long.reverseBytes(Double.doubleToLongBits(-7)));
        }
        assertThat(molten("run", problem, "--out", folder, "--resume", "--json").number(error))
                .isLessThan(bound);
        assertThat(values(folder.resolve("t.npy")))
                .hasSize(frames)
                .startsWith(-7)
                .endsWith(1);
    }

    private static double[] values(Path file) {
        return NpyArray.read(file, Position.of(file.toString())).real();
    }

    /** Each problem has a closed form. The bounds are ten times the tolerance, or the scheme's and the grid's error. */
    @ParameterizedTest
    @CsvSource({
        "fixed-linear, 9, 1e-9",
        "adaptive-nonlinear, 9, 1e-7",
        "at-the-start, 9, 1e-7",
        "step-doubling, 9, 1e-8",
        "handed-over, 9, 1e-11",
        "multigrid, 5, 1e-9",
        "multigrid-in-doubles, 5, 1e-9",
        "escalated, 5, 1e-9",
        "periodic-complex, 5, 3e-7",
        "chebyshev, 5, 1e-8"
    })
    void anInterruptedRunGoesOn(String name, int frames, double bound) throws IOException {
        checkResumed(FIRST.resolve("checkpoints/" + name), "errors.*?\"max", frames, bound);
    }

    /** Totals are conserved to rounding. The other bounds are ten times the tolerance, or that of the automatic grid. */
    @ParameterizedTest
    @CsvSource({
        "shocks, 1e-12",
        "events, 1e-10",
        "stored, 1e-10",
        "bdf-6.zip, 1e-5",
        "three-dimensions, 1e-5",
        "second-order, 1e-5",
        "periodic, 1e-5",
        "manufactured, 1e-5",
        "manufactured-transport, 1e-5",
        "known-transport, 1e-5",
        "automatic-grid, 1e-4"
    })
    void anInterruptedRunOfTheSecondReleaseGoesOn(String name, double bound) throws IOException {
        checkResumed(SECOND.resolve("checkpoints/" + name), "\"miss", 5, bound);
    }

    @Test
    void aFinishedRunKeepsItsReportsAndRecords() throws IOException {
        Path stored = SECOND.resolve("results");
        assertThat(molten("run", copy(stored), "--out", folder, "--resume", "--set", "domain.t=0,2", "--json")
                        .number("\"total"))
                .isCloseTo(5 * Math.PI * Math.exp(-2), within(1e-4));
        assertThat(Files.readString(folder.resolve("reports.csv")))
                .startsWith(Files.readString(stored.resolve("reports.csv")));
        byte[] records = Files.readAllBytes(stored.resolve("solution.nc"));
        assertThat(Files.readAllBytes(folder.resolve("solution.nc")))
                .containsSequence(Arrays.copyOfRange(records, records.length / 2, records.length));
    }

    @Test
    void aRunThatTookNoStepStarts() throws IOException {
        Path problem = copy(FIRST.resolve("checkpoints/before-any-step"));
        assertThat(molten("run", problem, "--out", folder, "--resume", "--json").number("errors.*?\"max"))
                .isLessThan(1e-7);
    }

    @Test
    void aStoppedRunGoesOnToAnotherEvent() throws IOException {
        Path problem = copy(FIRST.resolve("checkpoints/stopped"));
        assertThat(molten("run", problem, "--out", folder, "--resume", "--set", "time.stop_when=u < 0.4")
                        .status())
                .isZero();
        assertThat(values(folder.resolve("t.npy")))
                .containsExactly(new double[] {0, Math.log(2), Math.log(2.5)}, within(1e-5));
    }

    @Test
    void aFinishedRunIsExtendedAndKeepsItsFrames() throws IOException {
        Path problem = copy(FIRST.resolve("results"));
        assertThat(molten("run", problem, "--out", folder, "--resume", "--set", "domain.t=0,2", "--json")
                        .number("errors.*?\"max"))
                .isLessThan(1e-8);
        for (String name : List.of("t.npy", "u.npy", "z.npy")) {
            byte[] stored = Files.readAllBytes(FIRST.resolve("results").resolve(name));
            assertThat(Files.readAllBytes(folder.resolve(name)))
                    .containsSequence(Arrays.copyOfRange(stored, NPY_HEADER, stored.length));
        }
        assertThat(Files.readAllLines(folder.resolve("solution.csv")))
                .containsAll(Files.readAllLines(FIRST.resolve("results/solution.csv")));
        assertThat(folder.resolve("solution_00001.vtr"))
                .hasSameBinaryContentAs(FIRST.resolve("results/solution_00001.vtr"));
    }

    @ParameterizedTest
    @MethodSource("releases")
    void aNewRunWritesTheSameFiles(Path release) throws IOException {
        Path stored = release.resolve("results");
        assertThat(molten("run", stored.resolve("problem.toml"), "--out", folder)
                        .status())
                .isZero();
        for (Path file : files(stored)) {
            Path fresh = folder.resolve(file.getFileName());
            if (file.toString().endsWith(".npy")) {
                assertThat(Files.readAllBytes(fresh)).startsWith(Arrays.copyOf(Files.readAllBytes(file), NPY_HEADER));
                assertThat(values(fresh)).containsExactly(values(file), within(1e-8));
            } else if (!file.endsWith("problem.toml")) {
                assertThat(fresh).isNotEmptyFile();
            }
        }
    }

    @ParameterizedTest
    @MethodSource("releases")
    void aDesignedTableauRuns(Path release) {
        Path tableau = release.resolve("tableau.json");
        assertThat(molten("scheme", "show", tableau, "--json").number("\"order"))
                .isEqualTo(3);
        assertThat(molten(
                                "run",
                                FIRST.resolve("checkpoints/adaptive-nonlinear/problem.toml"),
                                "--scheme",
                                tableau,
                                "--json")
                        .number("errors.*?\"max"))
                .isLessThan(1e-7);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "ccc3475 | run | run OLD/results/problem.toml --probe x=0.5,y=1",
                "ccc3475 | run-complex | run OLD/checkpoints/periodic-complex/problem.toml --probe x=0.5,y=1",
                "ccc3475 | run-ode | run OLD/checkpoints/stopped/problem.toml",
                "ccc3475 | converge | converge OLD/checkpoints/fixed-linear/problem.toml --steps 2,4",
                "ccc3475 | scheme-list | scheme list",
                "ccc3475 | scheme-show | scheme show dirk-7-4-4",
                "ccc3475 | scheme-design | scheme design --stages 4 --order 3 --wso 2 --starts 12 --seed 7 --out NEW/s.json",
                "ccc3475 | devices | devices --check",
                "ccc3475 | new | new NEW/a.toml",
                "2b1927b | run | run OLD/results/problem.toml --probe r=0.5,z=1 --estimate",
                "2b1927b | converge | converge OLD/checkpoints/periodic/problem.toml --cells 16,32,64",
                "2b1927b | scheme-list | scheme list",
                "2b1927b | scheme-show | scheme show erk-7-4-4",
                "2b1927b | scheme-design | scheme design --explicit --stages 4 --order 3 --wso 2 --starts 12 --seed 7 --out NEW/s.json"
            })
    void everyJsonKeyIsStillPrinted(String commit, String name, String command) throws IOException {
        Path release = STORED.resolve("release-" + commit);
        Result result = molten(Stream.of((command + " --json").split(" "))
                .map(word -> word.replace("OLD", release.toString()).replace("NEW", folder.toString()))
                .toArray());
        boolean hasEveryBackEnd = !result.out().contains("\"available\" : false");
        assertThat(result.keys())
                .containsAll(Files.readAllLines(release.resolve("json-keys/" + name + ".txt")).stream()
                        .filter(key -> !(hasEveryBackEnd && key.contains("/reason")))
                        .toList());
    }

    @ParameterizedTest
    @MethodSource("releases")
    void everyOptionIsStillOffered(Path release) throws IOException {
        for (String line : Files.readAllLines(release.resolve("options.txt"))) {
            int last = line.lastIndexOf(' ');
            assertThat(molten((Object[]) (line.substring(0, last) + " --help").split(" "))
                            .out())
                    .containsPattern(line.substring(last) + "[=,\\s]");
        }
    }

    @ParameterizedTest
    @MethodSource("releases")
    void aProgramStillCompilesAndRuns(Path release) throws Exception {
        Path source = Files.copy(release.resolve("Program.java.txt"), folder.resolve("Program.java"));
        assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, "-proc:none", source.toString()))
                .isZero();
        try (URLClassLoader loader =
                new URLClassLoader(new URL[] {folder.toUri().toURL()})) {
            String[] arguments = {release.resolve("results/problem.toml").toString()};
            loader.loadClass("Program").getMethod("main", String[].class).invoke(null, (Object) arguments);
        }
    }

    @ParameterizedTest
    @MethodSource("releases")
    void theApiKeepsItsSignature(Path release) throws IOException {
        assertThat(brokenClasses(release, file -> true)).isEmpty();
        assertThat(brokenClasses(release, file -> !file.endsWith("Solver.class")))
                .as("the comparison can fail")
                .containsExactly("org.molten.Solver");
    }

    /** The public classes of the release that today's, as far as they are {@code included}, could not replace. */
    private List<String> brokenClasses(Path release, Predicate<Path> included) throws IOException {
        Path today = folder.resolve("api.jar");
        try (OutputStream file = Files.newOutputStream(today);
                JarOutputStream jar = new JarOutputStream(file)) {
            for (Path code : files(ROOT.resolve("solver/target/classes/org/molten"))) {
                if (Files.isRegularFile(code) && included.test(code)) {
                    jar.putNextEntry(new JarEntry("org/molten/" + code.getFileName()));
                    Files.copy(code, jar);
                }
            }
        }
        JarArchiveComparatorOptions options = new JarArchiveComparatorOptions();
        options.setAccessModifier(AccessModifier.PROTECTED);
        options.getIgnoreMissingClasses().setIgnoreAllMissingClasses(true);
        return new JarArchiveComparator(options)
                        .compare(
                                new JApiCmpArchive(release.resolve("api.jar").toFile(), "release"),
                                new JApiCmpArchive(today.toFile(), "today"))
                        .stream()
                        .filter(type -> !type.isBinaryCompatible() || !type.isSourceCompatible())
                        .map(JApiClass::getFullyQualifiedName)
                        .toList();
    }
}
