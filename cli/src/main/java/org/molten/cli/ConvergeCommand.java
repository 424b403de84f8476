package org.molten.cli;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.choice.Choices;
import org.molten.discretizations.language.Position;
import org.molten.kernels.Device;
import org.molten.solver.Admission;
import org.molten.solver.Convergence;
import org.molten.solver.Frame;
import org.molten.solver.Hardware;
import org.molten.solver.control.SolveException;
import org.molten.solver.input.Settings;
import org.molten.solver.output.FolderLock;
import org.molten.solver.output.Json;
import org.molten.solver.output.ResultFolder;
import org.molten.solver.output.Summary;
import org.molten.solver.plan.Plan;
import org.molten.solver.plan.Specification;
import org.molten.solver.study.Request;
import org.molten.solver.study.Study;
import org.molten.solver.study.Verdict;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** molten converge. */
@Command(
        name = "converge",
        description = "Prints errors and observed orders as the step or the grid is refined.",
        sortOptions = false)
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class ConvergeCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Option(names = "--scheme", split = ",", paramLabel = "NAME", description = "The schemes to compare.")
    List<String> schemes = new ArrayList<>();

    @Option(names = "--steps", split = ",", paramLabel = "N", description = "Numbers of steps.")
    List<String> steps = new ArrayList<>();

    @Option(names = "--dt", split = ",", paramLabel = "X", description = "Lengths of steps.")
    List<String> lengths = new ArrayList<>();

    @Option(
            names = "--cells",
            split = ",",
            paramLabel = "N",
            description = "Numbers of cells, NXxNY or NXxNYxNZ; refines space.")
    List<String> cells = new ArrayList<>();

    @Mixin
    ProblemOptions options;

    @Override
    public Integer call() throws IOException {
        Hardware hardware = options.hardware(Cluster.alone());
        int count = Math.max(steps.size(), Math.max(lengths.size(), cells.size()));
        if (count == 0 || Stream.of(steps, lengths, cells).anyMatch(list -> list.size() > 1 && list.size() != count)) {
            throw Position.of("converge")
                    .error("give the sizes as --steps 32,64,128 or --cells 50,100; two lists must be equally long");
        }
        Settings base = options.settings();
        List<List<Settings>> studies = new ArrayList<>();
        for (int s = 0; s < Math.max(1, schemes.size()); s++) {
            Settings scheme = ProblemOptions.with(base, "time.scheme", item(schemes, s));
            studies.add(
                    IntStream.range(0, count).mapToObj(k -> refined(scheme, k)).toList());
        }
        // A mistake in the last size should not cost the runs before it.
        List<List<Choices>> methods =
                studies.stream().map(study -> byFineness(study, hardware)).toList();
        try (FolderLock lock = options.out == null ? null : new FolderLock(options.out)) {
            if (lock != null) {
                ResultFolder.prepare(requireNonNull(options.out), options.force);
            }
            return run(studies, methods, hardware);
        }
    }

    private int run(List<List<Settings>> studies, List<List<Choices>> methods, Hardware hardware) throws IOException {
        boolean inSpace = cells.size() > 1;
        List<Convergence.Point> points = new ArrayList<>();
        List<Verdict> verdicts = new ArrayList<>();
        for (int s = 0; s < studies.size(); s++) {
            List<Verdict> own = byOneMethod(studies.get(s), methods.get(s), hardware);
            verdicts.addAll(own);
            points.addAll(Convergence.of(own.stream().map(Verdict::outcome).toList(), inSpace));
        }
        PrintWriter err = spec.commandLine().getErr();
        // The coarse grids of a study in space are meant to be so.
        verdicts.stream()
                .flatMap(verdict -> (inSpace ? verdict.outcome().warnings() : verdict.warnings()).stream())
                .distinct()
                .forEach(warning -> err.println("warning: " + warning));
        Plan plan = points.get(0).outcome().last().plan();
        if (plan.file().exact().size() < plan.model().unknowns().names().size()) {
            err.println("note: with no exact solution, a run's error is its difference from the next run");
        }
        String json = Json.of(Json.object(
                "runs",
                IntStream.range(0, points.size())
                        .mapToObj(k -> json(points.get(k), verdicts.get(k)))
                        .toList()));
        if (options.out != null) {
            ResultFolder.writeSummary(options.out, json);
            Pictures.convergence(points, inSpace, options.out.resolve("convergence.png"));
        }
        spec.commandLine().getOut().println(options.json ? json : table(points, inSpace));
        return 0;
    }

    /** The method that each run would choose by itself, from the coarsest grid to the finest. */
    private static List<Choices> byFineness(List<Settings> study, Hardware hardware) {
        return study.stream()
                .map(settings -> {
                    Admission admission = new Admission(new Specification(settings));
                    try (Device device = admission.open(hardware, note -> {})) {
                        Plan plan = admission.admit(device, Choices.NONE);
                        return Map.entry(plan.model().size(), plan.choices());
                    }
                })
                .sorted(Map.Entry.comparingByKey())
                .map(Map.Entry::getValue)
                .toList();
    }

    /** All runs take the finest grid's method. If a coarse grid cannot bear that, they take the coarsest grid's, which has the most precautions. */
    private static List<Verdict> byOneMethod(List<Settings> study, List<Choices> methods, Hardware hardware) {
        Function<Choices, List<Verdict>> runs = method -> study.stream()
                .map(settings -> Study.run(new Request(settings, hardware, false, method), run -> run))
                .toList();
        Choices finest = methods.get(methods.size() - 1);
        try {
            return runs.apply(finest);
        } catch (SolveException failure) {
            if (methods.get(0).departuresFrom(finest).isEmpty()) {
                throw failure;
            }
            return runs.apply(methods.get(0));
        }
    }

    private Settings refined(Settings settings, int k) {
        Settings timed = ProblemOptions.with(
                ProblemOptions.with(settings, "time.steps", item(steps, k)), "time.dt", item(lengths, k));
        return ProblemOptions.with(timed, "space.cells", item(cells, k));
    }

    private static @Nullable String item(List<String> list, int index) {
        return list.isEmpty() ? null : list.get(Math.min(index, list.size() - 1));
    }

    private static Map<String, Object> json(Convergence.Point point, Verdict verdict) {
        Map<String, Object> run = Summary.of(verdict, List.of());
        run.put("errors", Summary.norms(point.errors()));
        run.put("orders", Summary.norms(point.orders()));
        return run;
    }

    private static String table(List<Convergence.Point> points, boolean inSpace) {
        List<String[]> rows = new ArrayList<>();
        rows.add(new String[] {
            "scheme", inSpace ? "cells" : "steps", "unknown", "max error", "order", "gradient error", "order"
        });
        for (Convergence.Point point : points) {
            point.errors().forEach((name, error) -> {
                Frame.Errors order = requireNonNull(point.orders().get(name));
                rows.add(new String[] {
                    point.outcome().work().scheme(),
                    cell("%.0f", point.size()),
                    name,
                    cell("%.3e", error.max()),
                    cell("%.2f", order.max()),
                    cell("%.3e", error.gradientMax()),
                    cell("%.2f", order.gradientMax())
                });
            });
        }
        return TextTable.of(rows);
    }

    private static String cell(String format, double value) {
        return Double.isFinite(value) ? String.format(Locale.ROOT, format, value) : "-";
    }
}
