package org.molten.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.molten.kernels.mpi.Launcher;

/** The command under the machine's own mpirun, through shared memory and loopback. */
class MpiTest {
    private static final Path ROOT = Path.of(System.getProperty("molten.root"));
    private static final Map<String, String> LOCAL = Map.of(
            "OMPI_MCA_btl",
            "self,vader",
            "OMPI_MCA_pml",
            "ob1",
            "OMPI_MCA_oob_tcp_if_include",
            "lo",
            "OMPI_MCA_rmaps_base_oversubscribe",
            "1",
            "OMPI_MCA_hwloc_base_binding_policy",
            "none",
            "OMPI_ALLOW_RUN_AS_ROOT",
            "1",
            "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM",
            "1",
            "UCX_TLS",
            "self,sm");

    @TempDir
    Path folder;

    private Result start(List<String> launcher, Map<String, String> environment, Object... arguments)
            throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(launcher);
        command.addAll(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName(),
                "run"));
        Stream.of(arguments).map(Object::toString).forEach(command::add);
        ProcessBuilder builder = new ProcessBuilder(command)
                .redirectOutput(folder.resolve("out").toFile())
                .redirectError(folder.resolve("err").toFile());
        builder.environment().putAll(environment);
        Process process = builder.start();
        try {
            assertThat(process.waitFor(2, TimeUnit.MINUTES)).as("it ends").isTrue();
        } finally {
            process.destroy();
        }
        return new Result(
                process.exitValue(), Files.readString(folder.resolve("out")), Files.readString(folder.resolve("err")));
    }

    private Result mpirun(int ranks, Object... arguments) throws IOException, InterruptedException {
        boolean present = Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .anyMatch(bin -> new File(bin, "mpirun").canExecute());
        if (!present) {
            assertThat(String.valueOf(System.getenv("MOLTEN_REQUIRE")))
                    .as("mpirun is missing")
                    .doesNotContain("mpi");
            System.out.println("SKIPPED on MPI: there is no mpirun");
            Assumptions.abort();
        }
        return start(List.of("mpirun", "-n", String.valueOf(ranks)), LOCAL, arguments);
    }

    @Test
    void aCheckpointOfTheFirstReleaseGoesOnOnTwoRanks() throws IOException, InterruptedException {
        Path results = Files.createDirectory(folder.resolve("results"));
        try (Stream<Path> files =
                Files.list(ROOT.resolve("cli/src/test/resources/release-ccc3475/checkpoints/periodic-complex"))) {
            for (Path file : files.toList()) {
                Files.copy(file, results.resolve(file.getFileName()));
            }
        }
        Result result = mpirun(2, results.resolve("problem.toml"), "--out", results, "--resume", "--json");
        assertThat(result.number("\"ranks")).isEqualTo(2);
        assertThat(result.number("errors.*?\"max")).isLessThan(3e-7);
        assertThat(result.out()).containsOnlyOnce("\"title\"");
    }

    @Test
    void badInputIsReportedOnce() throws IOException, InterruptedException {
        Result result = mpirun(2, folder.resolve("missing.toml"));
        assertThat(result.status()).isEqualTo(Main.BAD_INPUT);
        assertThat(result.err()).containsOnlyOnce("there is no file");
    }

    @Test
    void aRankThatCannotLoadMpiWritesNothing() throws IOException, InterruptedException {
        Result result = start(
                List.of(),
                Map.of(
                        "PMI_RANK",
                        "0",
                        "PMI_SIZE",
                        "2",
                        "MOLTEN_MPI",
                        folder.resolve("libmpi.so").toString()),
                ROOT.resolve("examples/shock-tube.toml"),
                "--out",
                folder.resolve("results"));
        assertThat(result.status()).isEqualTo(Main.NO_BACKEND);
        assertThat(result.err()).contains("no MPI library could be loaded", "MOLTEN_MPI");
        assertThat(folder.resolve("results")).doesNotExist();
    }

    @Test
    void onlyALauncherOfSeveralRanksAsksForMpi() {
        assertThat(Launcher.of(Map.of("SLURM_STEP_NUM_TASKS", "4"))).isEmpty();
        assertThat(Launcher.of(Map.of("PMI_RANK", "0", "PMI_SIZE", "1"))).isEmpty();
        assertThat(Launcher.of(Map.of("PMI_RANK", "1", "PMI_SIZE", "2", "MOLTEN_MPI", "none")))
                .isEmpty();
        assertThat(Launcher.of(Map.of("PMIX_RANK", "3", "SLURM_STEP_NUM_TASKS", "4"))
                        .orElseThrow()
                        .size())
                .isEqualTo(4);
    }

    @Test
    void tasksWithNoRankMustStop() {
        assertThat(Launcher.lacksRanks(Map.of("SLURM_STEP_NUM_TASKS", "4")).orElseThrow())
                .contains("--mpi=pmix");
        assertThat(Launcher.lacksRanks(Map.of("SLURM_STEP_NUM_TASKS", "4", "MOLTEN_MPI", "none")))
                .isEmpty();
        assertThat(Launcher.lacksRanks(Map.of("SLURM_STEP_NUM_TASKS", "4", "PMI_RANK", "0")))
                .isEmpty();
        assertThat(Launcher.lacksRanks(Map.of("SLURM_NTASKS", "4"))).isEmpty();
    }

    @Test
    void underSrunTheLibraryIsSoughtBesideTheMpirunOnThePath() throws IOException {
        Path library =
                Files.createFile(Files.createDirectory(folder.resolve("lib64")).resolve("libmpi.so.12"));
        Path bin = Files.createDirectory(folder.resolve("bin"));
        assertThat(Files.createFile(bin.resolve("mpirun")).toFile().setExecutable(true))
                .isTrue();
        assertThat(Launcher.of(Map.of("PMI_RANK", "0", "PMI_SIZE", "2", "PATH", bin.toString()))
                        .orElseThrow()
                        .libraries())
                .first()
                .isEqualTo(library.toString());
    }
}
