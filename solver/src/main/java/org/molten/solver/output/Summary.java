package org.molten.solver.output;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.molten.discretizations.choice.Choice;
import org.molten.discretizations.grid.Grid;
import org.molten.kernels.Ranks;
import org.molten.kernels.Traffic;
import org.molten.kernels.expr.Interval;
import org.molten.solver.Frame;
import org.molten.solver.Outcome;
import org.molten.solver.plan.Plan;
import org.molten.solver.study.Verdict;
import org.molten.solver.time.Work;

/** The JSON object that describes a run. */
public final class Summary {
    private Summary() {}

    /** Each probe has one coordinate for each axis. */
    public static Map<String, Object> of(Verdict verdict, List<double[]> probes) {
        Outcome outcome = verdict.outcome();
        Frame last = outcome.last();
        Plan plan = last.plan();
        Work work = outcome.work();
        Traffic traffic = outcome.traffic();
        Grid grid = plan.model().grid();

        List<double[]> points = grid.dimensions() == 0 ? List.<double[]>of(new double[0]) : probes;
        Map<String, Object> summary = Json.object(
                "title",
                plan.file().title(),
                "backend",
                outcome.backend(),
                "device",
                outcome.device(),
                "ranks",
                grid.ranks().size(),
                "scheme",
                work.scheme(),
                "schemes",
                work.schemes(),
                "shocks",
                plan.model().structure().shocks(),
                "unknowns",
                plan.model().unknowns().names().size() * grid.size(),
                "cells",
                IntStream.range(0, grid.dimensions())
                        .mapToObj(axis -> grid.axis(axis).faces().length)
                        .toList(),
                "t",
                last.time(),
                "stopped",
                work.stopped(),
                "steps",
                work.steps(),
                "rejected_steps",
                work.rejectedSteps(),
                "newton_iterations",
                work.newtonIterations(),
                "linear_iterations",
                work.linearIterations(),
                "linear_solver",
                work.strategy().methodName(),
                "preconditioner",
                work.strategy().preconditionerName(),
                "launches",
                traffic.launches(),
                "synchronisations",
                traffic.synchronisations(),
                "array_transfers",
                traffic.arrayTransfers(),
                "bytes_transferred",
                traffic.bytesTransferred(),
                "seconds",
                Json.object(
                        "setup", outcome.setupSeconds(), "solve", outcome.solveSeconds(), "check", verdict.seconds()),
                "errors",
                norms(last.errors()),
                "fields",
                fields(last),
                "probes",
                points.stream().map(point -> probe(last, point)).toList(),
                "reports",
                outcome.reports(),
                "data",
                data(plan),
                "choices",
                choices(outcome.choices()),
                "resolved",
                verdict.resolved(),
                "warnings",
                verdict.warnings());
        if (!verdict.estimatedErrors().isEmpty()) {
            summary.put("estimated_errors", verdict.estimatedErrors());
            summary.put("estimated_report_errors", verdict.estimatedReportErrors());
        }
        if (grid.isShared()) {
            Ranks.Talk talk = outcome.talk();
            double[] most = {(double) talk.messages(), (double) talk.bytes(), (double) talk.reductions()};
            grid.ranks().greatest(most);
            summary.put(
                    "communication",
                    Json.object("messages", (long) most[0], "bytes", (long) most[1], "reductions", (long) most[2]));
        }
        return summary;
    }

    private static Map<String, Object> probe(Frame frame, double[] point) {
        Map<String, Object> probe = new LinkedHashMap<>();
        for (int axis = 0; axis < point.length; axis++) {
            probe.put(frame.grid().geometry().axes().get(axis), point[axis]);
        }

        for (String name : frame.plan().model().unknowns().names()) {
            probe.put(name, number(frame.at(name, point)));
        }
        return probe;
    }

    /** A complex unknown's extremes are those of its magnitude. */
    private static Map<String, Object> fields(Frame frame) {
        Map<String, Object> fields = new LinkedHashMap<>();
        for (String name : frame.plan().model().unknowns().names()) {
            Interval range = frame.range(name);
            fields.put(
                    name,
                    Json.object("min", range.low(), "max", range.high(), "integral", number(frame.integral(name))));
        }
        return fields;
    }

    /** A real number, or a complex one as a pair. */
    private static Object number(double[] parts) {
        return parts.length == 1 ? (Object) parts[0] : parts;
    }

    public static Map<String, Object> norms(Map<String, Frame.Errors> errors) {
        Map<String, Object> norms = new LinkedHashMap<>();
        errors.forEach((name, error) ->
                norms.put(name, Json.object("max", error.max(), "l2", error.l2(), "grad_max", error.gradientMax())));
        return norms;
    }

    public static List<Map<String, Object>> choices(List<Choice> choices) {
        return choices.stream()
                .map(choice -> Json.object(
                        "name",
                        choice.name(),
                        "value",
                        choice.value() instanceof Enum<?> ? choice.text() : choice.value(),
                        "because",
                        choice.because(),
                        "key",
                        choice.key()))
                .toList();
    }

    /** What was read from each file. */
    public static List<Map<String, Object>> data(Plan plan) {
        return plan.file().data().stream()
                .map(reading -> {
                    Map<String, Object> ranges = new LinkedHashMap<>();
                    reading.ranges()
                            .forEach((column, range) -> ranges.put(column, new double[] {range.low(), range.high()}));
                    return Json.object(
                            "name",
                            reading.name(),
                            "file",
                            reading.file().toString(),
                            "columns",
                            List.copyOf(ranges.keySet()),
                            "rows",
                            reading.rows(),
                            "ranges",
                            ranges,
                            "left_out",
                            reading.leftOut());
                })
                .toList();
    }
}
