package org.molten.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.molten.discretizations.language.Position;
import org.molten.kernels.DeviceException;
import org.molten.kernels.Digests;
import org.molten.kernels.Ranks;
import org.molten.kernels.mpi.Launcher;
import org.molten.kernels.mpi.MpiRanks;
import org.molten.solver.input.Settings;

/**
 * This process among those that a launcher such as mpirun has started, or by itself. Only the first rank speaks. The others keep what they would say,
 * and say it only if they fail without the first.
 */
final class Cluster {
    /** How long a rank that has failed waits for the others to fail with it. The first has spoken by then, and the rest wait for it to end them. */
    private static final long FIRST_PATIENCE = TimeUnit.SECONDS.toNanos(2);

    private static final long PATIENCE = TimeUnit.SECONDS.toNanos(5);

    /** More than any exit status. */
    private static final int STATUSES = 256;

    private final Ranks ranks;
    private final List<String> arguments;
    private final PrintWriter err;
    private final int seat;
    private final int cores;

    /** {@code machine} names the rank's computer. Ranks there that may run on the same cores share those evenly. */
    Cluster(Ranks ranks, String machine, List<String> arguments, PrintWriter err) {
        this.ranks = ranks;
        this.arguments = arguments;
        this.err = err;
        double[] own =
                ranks.size() == 1 ? new double[2] : new double[] {label(machine), label(machine + allowedCores())};
        double[][] all = ranks.gather(own);
        seat = (int) Arrays.stream(all, 0, ranks.rank())
                .filter(other -> other[0] == own[0])
                .count();
        long sharing = Arrays.stream(all).filter(other -> other[1] == own[1]).count();
        // Ranks that each solve a whole small grid must round alike, so all get the same number of threads.
        cores = (int)
                ranks.least(Math.max(1, Math.floor(Runtime.getRuntime().availableProcessors() / (double) sharing)));
    }

    static Cluster alone() {
        return new Cluster(Ranks.ALONE, "", List.of(), new PrintWriter(Writer.nullWriter()));
    }

    /** Runs a command on every rank, and returns its exit status. */
    static int run(Launcher launcher, PrintWriter out, PrintWriter err, String... arguments) {
        MpiRanks ranks;
        try {
            ranks = MpiRanks.join(launcher);
        } catch (DeviceException | LinkageError e) {
            // By the time that the others wake, the launcher has usually ended them.
            LockSupport.parkNanos(launcher.rank() == 0 ? 0 : FIRST_PATIENCE);
            err.println(
                    "error: this run was started as one of several ranks, but " + e.getMessage()
                            + "; set MOLTEN_MPI to the path of the launcher's libmpi, or to none for ranks that are meant to work apart");
            return Main.NO_BACKEND;
        }
        System.setProperty(
                "molten.terminal",
                String.valueOf(ranks.isFirst() && (Boolean.getBoolean("molten.terminal") || launcher.showsTerminal())));
        StringWriter kept = new StringWriter();
        PrintWriter messages = ranks.isFirst() ? err : new PrintWriter(kept, true);
        int status = Main.execute(
                new Cluster(ranks, ranks.machine(), List.of(arguments), messages),
                ranks.isFirst() ? out : new PrintWriter(Writer.nullWriter()),
                messages,
                arguments);
        String said = kept.toString();
        return part(ranks, status, () -> {
            if (said.contains("error: ")) {
                err.println("error: on rank " + ranks.rank() + ": "
                        + said.substring(said.indexOf("error: ") + "error: ".length())
                                .strip());
            }
        });
    }

    /** The lowest rank that has failed gives the message and the status. If the others are still at work, it ends them. */
    private static int part(MpiRanks ranks, int status, Runnable speak) {
        boolean failed = status > 0;
        long claim = failed ? (long) (ranks.size() - ranks.rank()) * STATUSES + status : 0;
        OptionalLong winner = ranks.meet(claim, !failed ? Long.MAX_VALUE : ranks.isFirst() ? FIRST_PATIENCE : PATIENCE);
        if (winner.orElse(claim) == claim) {
            speak.run();
        }
        if (winner.isEmpty()) {
            ranks.abort(status);
        }
        ranks.leave();
        return (int) (winner.orElse(claim) % STATUSES);
    }

    /** A number for a text, with few enough bits for a double. */
    private static double label(String text) {
        return (double) Long.parseLong(
                Digests.sha256(text.getBytes(StandardCharsets.UTF_8)).substring(0, 13), 16);
    }

    private static String allowedCores() {
        try (Stream<String> lines = Files.lines(Path.of("/proc/self/status"))) {
            return lines.filter(line -> line.startsWith("Cpus_allowed:"))
                    .findFirst()
                    .orElse("");
        } catch (IOException notLinux) {
            return "";
        }
    }

    Ranks ranks() {
        return ranks;
    }

    /** This rank's number among those on its machine. */
    int seat() {
        return seat;
    }

    /** This rank's share of the cores. */
    int cores() {
        return cores;
    }

    /** Ranks that had different problems would join them into one wrong solution. */
    void requireAlike(Settings settings) {
        if (ranks.size() > 1) {
            double own = label(arguments + settings.fingerprintOfAll());
            if (ranks.greatest(own) != ranks.least(own)) {
                throw Position.of("mpirun")
                        .error(
                                "the ranks have different options or files; give all the same, or set MOLTEN_MPI=none for runs that are meant to work apart");
            }
        }
    }

    /** Tells the user why the first rank works alone, and returns whether this is one of the others. */
    boolean leavesToFirst(String cause) {
        if (ranks.size() > 1) {
            err.println("note: this runs on one rank of the " + ranks.size() + ", since " + cause);
        }
        return !ranks.isFirst();
    }
}
