package org.molten.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.grid.Grid;
import org.molten.kernels.expr.Interval;
import org.molten.solver.Frame;
import org.molten.solver.Outcome;
import org.molten.solver.linear.stage.Strategy;
import org.molten.solver.study.Verdict;
import org.molten.solver.time.Work;

/** A run's summary for people. */
final class RunReport {
    private RunReport() {}

    static String of(Verdict verdict, Map<String, Object> summary) {
        Outcome outcome = verdict.outcome();
        Frame last = outcome.last();
        Work work = outcome.work();
        Strategy strategy = work.strategy();
        List<String[]> rows = new ArrayList<>();
        rows.add(new String[] {"back end", outcome.backend() + " (" + outcome.device() + ")"});
        if (last.grid().isShared()) {
            rows.add(new String[] {
                "ranks",
                last.grid().ranks().size() + ", in "
                        + IntStream.range(0, last.grid().dimensions())
                                .mapToObj(axis ->
                                        String.valueOf(last.grid().partition().parts(axis)))
                                .collect(Collectors.joining(" by "))
                        + " blocks"
            });
        }
        last.plan()
                .file()
                .data()
                .forEach(reading -> rows.add(new String[] {"data for " + reading.name(), reading.toString()}));
        rows.add(new String[] {"unknowns", String.valueOf(summary.get("unknowns"))});
        rows.add(new String[] {
            "steps",
            work.steps()
                    + (last.grid().geometry().steady()
                            ? " to the steady state"
                            : " of " + String.join(" and ", work.schemes()) + " to t = " + last.time())
                    + (work.stopped() ? ", where stop_when held" : "")
                    + (work.rejectedSteps() > 0 ? ", " + work.rejectedSteps() + " rejected" : "")
        });
        if (last.plan().model().structure().shocks()) {
            rows.add(new String[] {"shocks", "captured, by WENO of order 5"});
        }
        if (!strategy.equals(Strategy.NONE)) {
            rows.add(new String[] {
                "iterations",
                work.newtonIterations() + " Newton, " + (strategy.isDirect() ? "" : work.linearIterations() + " of ")
                        + strategy.methodName() + (strategy.isKrylov() ? " with " + strategy.preconditionerName() : "")
            });
        }
        rows.add(new String[] {
            "seconds",
            String.format(
                    Locale.ROOT,
                    "%.2f setup, %.2f solve, %.2f check",
                    outcome.setupSeconds(),
                    outcome.solveSeconds(),
                    verdict.seconds())
        });
        if (summary.get("errors") instanceof Map<?, ?> errors) {
            errors.forEach((name, norms) -> rows.add(new String[] {"error in " + name, entries(norms, "%.3e")}));
        }
        Stream.of(verdict.estimatedErrors(), verdict.estimatedReportErrors())
                .forEach(errors -> errors.forEach((name, error) -> rows.add(
                        new String[] {"estimated error in " + name, String.format(Locale.ROOT, "%.1e", error)})));
        Grid grid = last.plan().model().grid();
        if (grid.dimensions() > 0) {
            rows.add(new String[] {
                "grid",
                grid.axes().stream()
                                .map(axis -> String.valueOf(axis.faces().length))
                                .collect(Collectors.joining(" by "))
                        + " cells, " + (verdict.resolved() ? "fine enough" : "TOO COARSE")
            });
        }
        for (String name :
                grid.dimensions() > 0 && !last.plan().model().unknowns().complex()
                        ? last.plan().model().unknowns().names()
                        : List.<String>of()) {
            Interval range = last.range(name);
            rows.add(new String[] {
                "range of " + name, String.format(Locale.ROOT, "%.6g to %.6g", range.low(), range.high())
            });
        }
        outcome.reports()
                .forEach((name, value) -> rows.add(new String[] {name, String.format(Locale.ROOT, "%.10g", value)}));
        if (summary.get("probes") instanceof List<?> probes) {
            probes.forEach(probe ->
                    rows.add(new String[] {grid.dimensions() == 0 ? "values" : "probe", entries(probe, "%.12g")}));
        }
        String title = last.plan().file().title().replaceAll("\\p{Cc}", " ");
        return (title.isEmpty() ? "" : title + "\n") + TextTable.of(rows);
    }

    private static String entries(Object map, String format) {
        return ((Map<?, ?>) map)
                .entrySet().stream()
                        .map(entry -> entry.getKey() + " = "
                                + (entry.getValue() instanceof double[] parts
                                        ? String.format(
                                                Locale.ROOT,
                                                format + " " + format.replace("%", "%+") + "i",
                                                parts[0],
                                                parts[1])
                                        : String.format(Locale.ROOT, format, entry.getValue())))
                        .collect(Collectors.joining(", "));
    }
}
