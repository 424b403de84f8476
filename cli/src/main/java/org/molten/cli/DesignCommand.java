package org.molten.cli;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.language.Position;
import org.molten.schemes.EmbeddedWeights;
import org.molten.schemes.Tableau;
import org.molten.schemes.design.Designer;
import org.molten.schemes.design.Goal;
import org.molten.solver.Hardware;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** molten scheme design. */
@Command(
        name = "design",
        description = "Searches for an L-stable, stiffly accurate DIRK scheme, or an explicit one.",
        sortOptions = false)
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class DesignCommand implements Callable<Integer> {
    private static final int BATCH = 100;
    private static final long REPORT_NANOS = 5_000_000_000L;

    @Spec
    CommandSpec spec;

    @Option(names = "--stages", required = true, paramLabel = "S", description = "The number of stages.")
    int stages;

    @Option(names = "--order", required = true, paramLabel = "P", description = "The classical order.")
    int order;

    @Option(names = "--wso", required = true, paramLabel = "Q", description = "The weak stage order.")
    int weakStageOrder;

    @Option(names = "--explicit", description = "An explicit scheme.")
    boolean explicit;

    @Option(names = "--single-diagonal", description = "One diagonal value, so one matrix.")
    boolean singleDiagonal;

    @Option(names = "--explicit-first-stage", description = "An explicit first stage.")
    boolean explicitFirstStage;

    @Option(
            names = "--max-abscissa",
            paramLabel = "C",
            description = "The latest stage time; 1 keeps stages inside the step.")
    double largestAbscissa = Double.POSITIVE_INFINITY;

    @Option(names = "--stiff-objective", description = "Minimises the error at every stiffness, not the paper's F.")
    boolean stiffObjective;

    @Option(
            names = "--linear-objective",
            description = "Minimises the error on linear problems with steady coefficients.")
    boolean linearObjective;

    @Option(names = "--seed", paramLabel = "N", description = "Decides every start. The default is 1.")
    long seed = 1;

    @Option(
            names = "--seconds",
            paramLabel = "N",
            description = "The longest that the search runs. The default is 110.")
    double seconds = 110;

    @Option(
            names = "--starts",
            paramLabel = "N",
            description =
                    "The most starts to try. By default, 100 at a time until one succeeds; with --seconds, no limit.")
    @Nullable
    Integer starts;

    @Option(
            names = "--only-start",
            paramLabel = "N",
            description = "Repeats one start, as a found scheme's source names it.")
    @Nullable
    Integer onlyStart;

    @Option(names = "--threads", paramLabel = "N", description = "The default is all cores.")
    int threads = Runtime.getRuntime().availableProcessors();

    @Option(names = "--out", required = true, paramLabel = "FILE", description = "The tableau's JSON file.")
    Path out;

    @Option(names = "--force", description = "Overwrites the file.")
    boolean force;

    @Option(names = "--json", description = "Prints JSON.")
    boolean json;

    private long lastReport = System.nanoTime();

    @Override
    public Integer call() throws IOException {
        Position command = Position.of("scheme design");
        if (stiffObjective && linearObjective) {
            throw command.error("choose one of --stiff-objective and --linear-objective");
        }
        if (explicit && (stiffObjective || linearObjective || singleDiagonal || explicitFirstStage)) {
            throw command.error("--explicit takes no option about the diagonal or the objective; remove that");
        }
        Goal.Objective objective = explicit
                ? Goal.Objective.EXPLICIT
                : linearObjective
                        ? Goal.Objective.LINEAR
                        : stiffObjective ? Goal.Objective.STIFF : Goal.Objective.CLASSICAL;
        Goal goal =
                new Goal(stages, order, weakStageOrder, singleDiagonal, explicitFirstStage, largestAbscissa, objective);
        goal.obstacle().ifPresent(obstacle -> {
            throw command.error(obstacle);
        });
        int usual = spec.commandLine().getParseResult().hasMatchedOption("--seconds") ? Integer.MAX_VALUE : BATCH;
        int first = Objects.requireNonNullElse(onlyStart, 1);
        int last = onlyStart != null ? first : Objects.requireNonNullElse(starts, usual);
        if (!(seconds > 0) || threads < 1 || threads > Hardware.MOST_THREADS || first < 1 || last < 1) {
            throw command.error("--seconds, --starts and --threads must be positive");
        }
        if ((Files.exists(out) && !force)
                || Files.isDirectory(out)
                || !Files.isDirectory(requireNonNull(out.toAbsolutePath().getParent()))) {
            throw Position.of("--out")
                    .error("'" + out + "' exists, or its folder does not; name a new file, or add --force");
        }
        Designer designer = new Designer(goal, seed, this::report);
        Designer.Status status = designer.search(first, last, seconds, threads);
        // By default the search goes on, in whole batches so that the seed still decides it, until it has a scheme.
        for (int done = last;
                done == status.starts() && status.best() == null && starts == null && onlyStart == null;
                done += BATCH) {
            status = designer.search(done + 1, done + BATCH, seconds, threads);
        }
        Tableau best = status.best();
        if (best == null) {
            spec.commandLine()
                    .getErr()
                    .printf(
                            Locale.ROOT,
                            "error: no scheme was found in %d starts; the nearest missed the conditions by %.1e."
                                    + " Try more --stages or more --seconds%n",
                            status.starts(),
                            status.nearest());
            return Main.FAILED;
        }
        String name = (explicitFirstStage ? "e" : "") + (singleDiagonal ? "s" : "") + (explicit ? "erk-" : "dirk-")
                + stages + "-" + order + "-" + weakStageOrder;
        Tableau named = new Tableau(name, source(status.bestStart()), best.a(), best.b(), EmbeddedWeights.derive(best));
        Files.writeString(out, SchemeCommand.describe(named, true) + "\n");
        spec.commandLine().getOut().println(SchemeCommand.describe(named, json));
        return 0;
    }

    private String source(int start) {
        return "molten scheme design --stages " + stages + " --order " + order + " --wso " + weakStageOrder
                + (explicit ? " --explicit" : "") + (singleDiagonal ? " --single-diagonal" : "")
                + (explicitFirstStage ? " --explicit-first-stage" : "")
                + (Double.isFinite(largestAbscissa) ? " --max-abscissa " + largestAbscissa : "")
                + (stiffObjective ? " --stiff-objective" : "") + (linearObjective ? " --linear-objective" : "")
                + " --seed " + seed + " --only-start " + start;
    }

    private void report(Designer.Status status) {
        if (System.nanoTime() - lastReport > REPORT_NANOS) {
            lastReport = System.nanoTime();
            spec.commandLine()
                    .getErr()
                    .printf(
                            Locale.ROOT,
                            "%d starts, %d schemes, %s %.3e%n",
                            status.starts(),
                            status.found(),
                            status.found() > 0 ? "best objective" : "nearest miss",
                            status.found() > 0 ? status.objective() : status.nearest());
        }
    }
}
