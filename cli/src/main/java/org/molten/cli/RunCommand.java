package org.molten.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.molten.solver.Hardware;
import org.molten.solver.Outcome;
import org.molten.solver.Simulation;
import org.molten.solver.input.Plan;
import org.molten.solver.input.ProblemReader;
import org.molten.solver.input.Settings;
import org.molten.solver.output.Json;
import org.molten.solver.output.Summary;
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

    @Option(names = "--probe", paramLabel = "x=X,y=Y", description = "Reports the final values at a point. May be repeated.")
    List<String> probes = new ArrayList<>();

    @Option(names = "--scheme", paramLabel = "NAME", description = "A scheme's name, or a tableau's JSON file.")
    @Nullable String scheme;

    @Option(names = "--steps", paramLabel = "N", description = "This many equal steps.")
    @Nullable String steps;

    @Option(names = "--dt", paramLabel = "X", description = "Fixed steps of this length.")
    @Nullable String dt;

    @Option(names = "--cells", paramLabel = "N", description = "Cells along each axis, or NXxNY. For Chebyshev grids, points.")
    @Nullable String cells;

    @Mixin
    ProblemOptions options;

    @Override
    public Integer call() throws IOException {
        long started = System.nanoTime();
        Hardware hardware = options.hardware();
        Settings settings = ProblemOptions.with(options.settings(), "time.scheme", scheme);
        settings = ProblemOptions.with(settings, "time.steps", steps);
        settings = ProblemOptions.with(settings, "time.dt", dt);
        Plan plan = ProblemReader.read(ProblemOptions.with(settings, "space.cells", cells));
        List<double[]> points = probes.stream().map(probe -> Probes.parse(probe, plan.model().grid())).toList();
        PrintWriter err = spec.commandLine().getErr();
        Simulation simulation = new Simulation(plan, started);
        Outcome outcome;
        try (ProgressLine progress = new ProgressLine(plan.time(), err);
                ResultFiles files = new ResultFiles(options.out, options.force, plan)) {
            if (options.out != null) {
                simulation.onFrame(files::write);
            }
            outcome = simulation.onStep(progress::show).run(hardware);
        }
        outcome.warnings().forEach(warning -> err.println("warning: " + warning));
        Map<String, Object> summary = Summary.of(outcome, points);
        if (options.out != null) {
            Files.writeString(options.out.resolve("summary.json"), Json.of(summary) + "\n");
        }
        spec.commandLine().getOut().println(options.json ? Json.of(summary) : RunReport.of(outcome, summary));
        return 0;
    }
}
