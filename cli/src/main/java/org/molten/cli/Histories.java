package org.molten.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.LogAxis;
import org.jfree.chart.axis.NumberAxis;
import org.molten.solver.input.ProblemFile;
import org.molten.solver.output.FrameStore;
import org.molten.solver.output.StepLog;

/** Draws numbers against the time, at every step. */
final class Histories {
    /** The time axis is logarithmic if the last half of the run has under this share of the steps, and the first thousandth has more. */
    private static final double SPARSE = 0.1;

    private Histories() {}

    static void unknown(FrameStore steps, String name, Path file) throws IOException {
        Charts.save(
                chart(
                        steps.plan().file().title(),
                        steps.plan().file().label("t"),
                        steps.plan().file().label(name),
                        steps.times(),
                        steps.history(name)),
                file);
    }

    /** Each report has its own units, and so its own panel. */
    static void reports(StepLog log, ProblemFile problem, Path file) throws IOException {
        List<double[]> rows = log.reports();
        IntFunction<double[]> column =
                k -> rows.stream().mapToDouble(row -> row[k]).toArray();
        Charts.save(
                Charts.row(
                        problem.title(),
                        IntStream.range(0, log.names().size())
                                .mapToObj(k -> new Charts.Panel(chart(
                                        "",
                                        problem.label("t"),
                                        problem.label(log.names().get(k)),
                                        column.apply(0),
                                        column.apply(k + 1))))
                                .toList()),
                file);
    }

    private static JFreeChart chart(String title, String timeLabel, String label, double[] t, double[] values) {
        DoubleSummaryStatistics range =
                Arrays.stream(values).filter(Double::isFinite).summaryStatistics();
        double end = t.length == 0 ? 0 : t[t.length - 1];
        boolean decades = t.length > 2
                && t[0] >= 0
                && t[0] < t[1]
                && Arrays.stream(t).filter(time -> time > end / 2).count() < SPARSE * t.length
                && Arrays.stream(t).filter(time -> time < end / 1000).count() > 3 * SPARSE * t.length;
        int first = decades && t[0] == 0 ? 1 : 0;
        JFreeChart chart = Charts.lines(
                title,
                timeLabel,
                range.getCount() == 0
                        ? new Charts.Scale(label, 0, 0)
                        : new Charts.Scale(label, range.getMin(), range.getMax()),
                List.of(new Charts.Curve(
                        label,
                        Arrays.copyOfRange(t, first, t.length),
                        Arrays.copyOfRange(values, first, t.length),
                        false)));
        chart.removeLegend();
        if (decades) {
            LogAxis axis = new LogAxis(timeLabel);
            axis.setStandardTickUnits(NumberAxis.createIntegerTickUnits());
            axis.setRange(t[first], end);
            chart.getXYPlot().setDomainAxis(axis);
        }
        return chart;
    }
}
