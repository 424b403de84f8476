package org.molten.kernels.mpi;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What the program that started this process, such as mpirun or srun, has put in its environment. Reading it needs no MPI.
 *
 * @param size the number of ranks, or 0 if it does not say
 * @param libraries the files to look for, with those first that are known to suit it
 */
public record Launcher(int rank, int size, List<String> libraries) {
    private static final List<String> OPEN_MPI = List.of("libmpi.so.40", "libmpi.40.dylib");
    private static final List<String> MPICH =
            List.of("libmpi.so.12", "libmpich.so.12", "libmpi_cray.so.12", "libmpi.12.dylib");
    private static final List<String> ANY =
            List.of("libmpi_abi.so.1", "libmpi_abi.so.0", "libmpi_abi.1.dylib", "libmpi.so");

    /** The programs that stand between the user and a rank. */
    private static final Pattern PROGRAMS = Pattern.compile("(mpirun|mpiexec|orte|prte|hydra_|srun).*");

    /** Nothing, unless this process is one of several ranks. MOLTEN_MPI names the library, or is "none" for ranks that work apart. */
    public static Optional<Launcher> of(Map<String, String> environment) {
        String chosen = environment.getOrDefault("MOLTEN_MPI", "");
        int rank = number(environment, -1, "OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK");
        int size = number(environment, 0, "OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS");
        if (rank < 0 || size == 1 || chosen.equals("none")) {
            return Optional.empty();
        }
        Stream<List<String>> kinds = environment.containsKey("OMPI_COMM_WORLD_RANK")
                ? Stream.of(OPEN_MPI, ANY)
                : environment.containsKey("PMI_RANK") ? Stream.of(MPICH, ANY) : Stream.of(OPEN_MPI, MPICH, ANY);
        return Optional.of(new Launcher(
                rank,
                size,
                chosen.isEmpty()
                        ? besideLauncherFirst(
                                kinds.flatMap(List::stream).toList(), environment.getOrDefault("PATH", ""))
                        : List.of(chosen)));
    }

    /** Why the run must stop, if srun has started several tasks and given them no rank. Each would solve the whole problem, into the same folder. */
    public static Optional<String> lacksRanks(Map<String, String> environment) {
        int tasks = number(environment, 1, "SLURM_STEP_NUM_TASKS");
        return tasks > 1
                        && !environment.getOrDefault("MOLTEN_MPI", "").equals("none")
                        && number(environment, -1, "OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK") < 0
                ? Optional.of(
                        "srun has started " + tasks
                                + " tasks with no MPI rank; add --mpi=pmix or --mpi=pmi2, or set MOLTEN_MPI=none for tasks that are meant to work apart")
                : Optional.empty();
    }

    private static int number(Map<String, String> environment, int otherwise, String... names) {
        return Stream.of(names)
                .map(name -> environment.getOrDefault(name, ""))
                .filter(text -> text.matches("\\d{1,9}"))
                .mapToInt(Integer::parseInt)
                .findFirst()
                .orElse(otherwise);
    }

    /** An MPI in a folder of its own, as from conda or a module, is not on the system's search path. Under srun only the mpirun on the PATH shows where it is. */
    private static List<String> besideLauncherFirst(List<String> names, String path) {
        Stream<Path> onPath = Stream.of(path.split(File.pathSeparator))
                .filter(folder -> !folder.isEmpty())
                .flatMap(folder -> Stream.of("mpirun", "mpiexec").map(program -> Path.of(folder, program)))
                .filter(Files::isExecutable)
                .limit(1);
        Stream<String> beside = Stream.concat(
                        programs()
                                .flatMap(process -> process.info().command().stream())
                                .map(Path::of),
                        onPath)
                .flatMap(program -> Stream.of("lib", "lib64", "lib/release")
                        .flatMap(folder -> names.stream()
                                .map(name -> program.resolveSibling("../" + folder + "/" + name)
                                        .normalize())))
                .filter(Files::exists)
                .map(Path::toString);
        return Stream.concat(beside, names.stream()).distinct().toList();
    }

    private static Stream<ProcessHandle> programs() {
        return Stream.iterate(
                        ProcessHandle.current().parent(),
                        Optional::isPresent,
                        process -> process.flatMap(ProcessHandle::parent))
                .flatMap(Optional::stream)
                .filter(process -> PROGRAMS.matcher(
                                new File(process.info().command().orElse("")).getName())
                        .matches());
    }

    /** Whether the launcher passes this rank's messages on to a terminal. Only Linux tells. */
    public boolean showsTerminal() {
        return programs().anyMatch(process -> {
            try {
                return Files.readSymbolicLink(Path.of("/proc/" + process.pid() + "/fd/2"))
                        .toString()
                        .matches("/dev/(pts/|tty).*");
            } catch (IOException notTold) {
                return false;
            }
        });
    }
}
