package org.molten.cli;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.choice.Choices;
import org.molten.discretizations.language.Position;
import org.molten.kernels.CapacityException;
import org.molten.kernels.DeviceException;
import org.molten.kernels.Ranks;
import org.molten.solver.Hardware;
import org.molten.solver.Outcome;
import org.molten.solver.Simulation;
import org.molten.solver.control.SolveException;
import org.molten.solver.input.Settings;
import org.molten.solver.output.FolderLock;
import org.molten.solver.output.Json;
import org.molten.solver.output.ResultFolder;
import org.molten.solver.output.Summary;
import org.molten.solver.plan.Plan;
import org.molten.solver.study.Request;
import org.molten.solver.study.Study;
import org.molten.solver.study.Verdict;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** molten run. */
@Command(name = "run", description = "Solves a problem.", sortOptions = false)
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class RunCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Option(
            names = "--probe",
            paramLabel = "x=X,y=Y,z=Z",
            description = "Reports the final values at a point. May be repeated.")
    List<String> probes = new ArrayList<>();

    @Mixin
    MethodOptions method = new MethodOptions();

    @Option(names = "--estimate", description = "Also estimates the whole error, in space and time, by a finer solve.")
    boolean estimate;

    @Option(names = "--resume", description = "Goes on from the checkpoint in the folder of --out.")
    boolean resume;

    @Option(
            names = "--checkpoint-seconds",
            paramLabel = "N",
            description = "The time between checkpoints. The default is 30.")
    double checkpointSeconds = 30;

    @Mixin
    ProblemOptions options;

    private final Cluster cluster;
    private @Nullable FolderLock lock;

    RunCommand(Cluster cluster) {
        this.cluster = cluster;
    }

    @Override
    public Integer call() throws IOException {

        Hardware hardware = options.hardware(cluster);
        Settings settings = method.over(options.settings());

        Path folder = options.out;
        if (resume && folder == null) {
            throw Position.of("--resume").error("name the interrupted run's folder with --out");
        }
        cluster.requireAlike(settings);
        Verdict verdict;
        Map<String, Object> summary;
        Set<String> printed = new HashSet<>();
        Consumer<String> warn = warning -> {
            if (printed.add(warning)) {
                spec.commandLine().getErr().println("warning: " + warning);
            }
        };
        Choices kept = resume ? ResultFolder.method(requireNonNull(folder), settings, cluster.ranks()) : Choices.NONE;
        // The device comes first, so that a missing back end leaves earlier results untouched.
        try (Study study = new Study(new Request(settings, hardware, estimate, kept))) {
            Optional<String> obstacle = study.obstacleToSharing();
            if (obstacle.isPresent() && cluster.leavesToFirst(obstacle.get())) {
                return 0;
            }
            Simulation simulation = study.simulation();
            Plan plan = simulation.plan();
            Ranks ranks = plan.model().grid().ranks();
            if (ranks.size() == 1
                    && obstacle.isEmpty()
                    && cluster.leavesToFirst("the grid is too small to cut into "
                            + cluster.ranks().size() + " blocks")) {
                return 0;
            }
            List<double[]> points = probes.stream()
                    .map(probe -> Probes.parse(probe, plan.model().grid()))
                    .toList();
            try {
                verdict = study.judge(solve(simulation, settings, study, warn));
                summary = Summary.of(verdict, points);
                if (lock != null) {
                    ResultFolder.writeSummary(requireNonNull(folder), Json.of(summary));
                }
            } finally {
                if (lock != null) {
                    lock.close();
                }
            }
        }
        verdict.warnings().forEach(warn);

        spec.commandLine().getOut().println(options.json ? Json.of(summary) : RunReport.of(verdict, summary));
        return 0;
    }

    private Outcome solve(Simulation simulation, Settings settings, Study study, Consumer<String> warn)
            throws IOException {
        Plan plan = simulation.plan();
        PrintWriter err = spec.commandLine().getErr();
        Path folder = options.out;
        try (Recorder recorder = folder == null
                        ? null
                        : new Recorder(
                                plan.model().grid().ranks(),
                                () -> {
                                    lock = new FolderLock(folder);
                                    return new ResultFolder(folder, settings, plan, options.force, resume);
                                },
                                checkpointSeconds,
                                err);
                ProgressLine progress =
                        new ProgressLine(plan.time(), plan.model().grid().geometry(), err)) {
            Stream.concat(plan.warnings().stream(), study.notes().stream()).forEach(warn);
            simulation.onNotice(text -> err.println("note: " + text));
            Consumer<Simulation.Moment> show = moment -> progress.show(moment.t());
            if (recorder == null) {
                return study.solve(simulation.onStep(show));
            }
            Outcome outcome;
            try {
                outcome = study.solve(recorder.attach(simulation, show));
            } catch (SolveException | DeviceException | CapacityException failure) {
                // All ranks meet a failed solve together. One whose device has failed cannot count on the others.
                if (failure instanceof SolveException || !plan.model().grid().isShared()) {
                    recorder.export();
                }
                throw failure;
            }
            progress.close();
            recorder.export();
            return outcome;
        }
    }
}
