package org.molten.cli;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import org.molten.discretizations.language.InputException;
import org.molten.kernels.CapacityException;
import org.molten.kernels.DeviceException;
import org.molten.kernels.mpi.Launcher;
import org.molten.solver.archive.FirstRank;
import org.molten.solver.control.SolveException;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The molten command: its subcommands, and the exit status for each kind of failure. */
@Command(
        name = "molten",
        description = "Solves partial differential equations in one to three dimensions by the method of lines.",
        scope = CommandLine.ScopeType.INHERIT,
        mixinStandardHelpOptions = true,
        versionProvider = Main.Version.class,
        footer = "%nExit status: 0 done, 2 bad input, 3 the solve or search failed, 4 the back end is not available.")
public final class Main {
    static final int BAD_INPUT = 2;
    static final int FAILED = 3;
    static final int NO_BACKEND = 4;
    static final int INTERRUPTED = 130;

    /** The status of a rank that has ended for a cause which the first rank reports. */
    private static final int AS_THE_FIRST = -1;

    /** Expressions nest 200 deep, and each level costs the parser several frames. */
    private static final long STACK_BYTES = 256L << 20;

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {
                "molten "
                        + Objects.requireNonNullElse(Main.class.getPackage().getImplementationVersion(), "(unpackaged)")
            };
        }
    }

    private Main() {}

    public static void main(String[] arguments) {
        System.setProperty("java.awt.headless", "true");
        PrintWriter out = new PrintWriter(System.out, true, StandardCharsets.UTF_8);
        PrintWriter err = new PrintWriter(System.err, true, StandardCharsets.UTF_8);
        Launcher.lacksRanks(System.getenv()).ifPresent(cause -> {
            err.println("error: " + cause);
            System.exit(NO_BACKEND);
        });
        new Thread(
                        null,
                        () -> System.exit(Launcher.of(System.getenv())
                                .map(launcher -> Cluster.run(launcher, out, err, arguments))
                                .orElseGet(() -> execute(out, err, arguments))),
                        "molten",
                        STACK_BYTES)
                .start();
    }

    static int execute(PrintWriter out, PrintWriter err, String... arguments) {
        return execute(Cluster.alone(), out, err, arguments);
    }

    static int execute(Cluster cluster, PrintWriter out, PrintWriter err, String... arguments) {
        CommandLine command = new CommandLine(new Main()).addSubcommand(new RunCommand(cluster));
        // Inspecting the other commands would be a tenth of a small run.
        if (arguments.length == 0 || !arguments[0].equals("run")) {
            if (cluster.leavesToFirst("only 'molten run' is shared")) {
                return 0;
            }
            List.of(
                            ExplainCommand.class,
                            ConvergeCommand.class,
                            SchemeCommand.class,
                            DevicesCommand.class,
                            NewCommand.class)
                    .forEach(command::addSubcommand);
        }
        command.setOut(out)
                .setErr(err)
                .setExpandAtFiles(false)
                .setParameterExceptionHandler((e, unused) -> {
                    err.println("error: " + e.getMessage());
                    CommandLine.UnmatchedArgumentException.printSuggestions(e, err);
                    err.println("See '" + e.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
                    return BAD_INPUT;
                })
                .setExecutionExceptionHandler((e, unused, parsed) -> report(e, cluster, err));
        try {
            return command.execute(arguments);
        } catch (OutOfMemoryError | StackOverflowError e) {
            return report(e, cluster, err);
        } finally {
            out.flush();
        }
    }

    private static int report(Throwable failure, Cluster cluster, PrintWriter err) {
        // Whether a solve has failed is decided by numbers that all ranks have. The first may still be writing its
        // files.
        if (failure instanceof FirstRank.Failed
                || (failure instanceof SolveException && !cluster.ranks().isFirst())) {
            return AS_THE_FIRST;
        }
        Throwable cause =
                failure instanceof UncheckedIOException unchecked ? requireNonNull(unchecked.getCause()) : failure;
        if (cause instanceof Recorder.Interrupted) {
            return INTERRUPTED;
        }
        if (cause instanceof OutOfMemoryError || cause instanceof CapacityException) {
            err.println("error: the problem does not fit in memory (" + cause.getMessage()
                    + "); use a coarser grid or another solver");
            return BAD_INPUT;
        }
        if (cause instanceof IOException) {
            err.println("error: cannot write the results: " + cause + "; check the folder and its free space");
            return FAILED;
        }
        if (cause instanceof InputException || cause instanceof SolveException || cause instanceof DeviceException) {
            err.println("error: " + cause.getMessage());
            return cause instanceof InputException ? BAD_INPUT : cause instanceof SolveException ? FAILED : NO_BACKEND;
        }
        err.println("error: this is a fault in Molten; please report it with the problem file.");
        cause.printStackTrace(err);
        return 1;
    }
}
