package org.molten.solver.input;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.molten.kernels.expr.Interval;

/** What was read from a data file, and what was left out, for the summary of a run. */
public final class Reading {
    private final String name;
    private final Path file;
    private final Map<String, Interval> ranges = new LinkedHashMap<>();
    private final Map<String, Integer> leftOut = new LinkedHashMap<>();
    private final Set<String> warnings = new LinkedHashSet<>();
    private int rows;

    Reading(String name, Path file) {
        this.name = name;
        this.file = file;
    }

    void took(String column, double[] values) {
        DoubleSummaryStatistics range =
                Arrays.stream(values).filter(Double::isFinite).summaryStatistics();
        ranges.put(
                ranges.containsKey(column) ? column + " " + (ranges.size() + 1) : column,
                new Interval(range.getMin(), range.getMax()));
        rows = values.length;
    }

    void leftOut(String what, int count) {
        if (count > 0) {
            leftOut.merge(what, count, Integer::sum);
        }
    }

    void warn(String doubt) {
        warnings.add("in '" + file + "', " + doubt);
    }

    public String name() {
        return name;
    }

    public Path file() {
        return file;
    }

    /** The range of each column: the arguments, and then the value. */
    public Map<String, Interval> ranges() {
        return ranges;
    }

    /** The number of values. */
    public int rows() {
        return rows;
    }

    /** How many were left out, by kind. */
    public Map<String, Integer> leftOut() {
        return leftOut;
    }

    Set<String> warnings() {
        return warnings;
    }

    @Override
    public String toString() {
        return file.getFileName() + ", " + rows + " values" + (ranges.isEmpty() ? "" : ": ")
                + ranges.entrySet().stream()
                        .map(entry -> entry.getKey() + " from "
                                + (float) entry.getValue().low() + " to "
                                + (float) entry.getValue().high())
                        .collect(Collectors.joining(", "))
                + leftOut.entrySet().stream()
                        .map(entry -> "; left out " + entry.getKey() + ": " + entry.getValue())
                        .collect(Collectors.joining());
    }

    /** An array that is too large to be gone through for its range. */
    void took(int[] shape) {
        rows = Arrays.stream(shape).reduce(1, (a, b) -> a * b);
    }
}
