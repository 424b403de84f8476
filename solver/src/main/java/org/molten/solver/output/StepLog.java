package org.molten.solver.output;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.language.Geometry;
import org.molten.solver.Frame;
import org.molten.solver.Simulation;
import org.molten.solver.archive.Values;
import org.molten.solver.plan.Plan;

/** What is kept of every step: the reports in reports.csv, and a system of ODEs in the folder steps. It writes in batches. */
public final class StepLog {
    private static final int BATCH = 1024;

    private final Plan plan;
    private final Path file;
    private final List<String> names;
    private final @Nullable FrameStore steps;
    private final List<Frame> frames = new ArrayList<>();
    private final StringBuilder rows = new StringBuilder();
    private int waiting;
    private double last = Double.NEGATIVE_INFINITY;

    /** Keeps what the folder has up to the time {@code kept}. */
    StepLog(Path folder, Plan plan, double kept) throws IOException {
        this.plan = plan;
        Geometry geometry = plan.model().grid().geometry();
        file = folder.resolve("reports.csv");
        names = List.copyOf(plan.watches().reports().keySet());
        if (!names.isEmpty()) {
            List<double[]> old = Files.exists(file) && Double.isFinite(kept)
                    ? reports().stream().filter(row -> isKept(row[0], kept)).toList()
                    : List.of();
            old.forEach(this::addRow);
            last = old.isEmpty() ? last : kept;
            Files.writeString(file, "t," + String.join(",", names) + "\n" + rows);
            rows.setLength(0);
        }
        if (geometry.dimensions() > 0 || geometry.steady()) {
            steps = null;
            return;
        }
        NpyFile times =
                new NpyFile(Files.createDirectories(folder.resolve("steps")).resolve("t.npy"), false);
        int count = times.items() == 0
                ? 0
                : (int) Arrays.stream(times.read(0, times.items()).toArray())
                        .filter(t -> isKept(t, kept))
                        .count();
        last = count == 0 ? last : kept;
        steps = new FrameStore(folder.resolve("steps"), plan, count);
    }

    private void addRow(double[] row) {
        rows.append(Arrays.stream(row).mapToObj(Double::toString).collect(Collectors.joining(",", "", "\n")));
    }

    public void add(Simulation.Moment moment, Map<String, Double> reports) throws IOException {
        Geometry geometry = plan.model().grid().geometry();
        if (moment.t() <= last || (geometry.steady() && !moment.last())) {
            return;
        }
        last = moment.t();
        if (!names.isEmpty()) {
            addRow(DoubleStream.concat(
                            DoubleStream.of(geometry.time(last)),
                            reports.values().stream().mapToDouble(value -> value))
                    .toArray());
        }
        if (steps != null) {
            frames.add(moment.frame().get());
        }
        if (++waiting == BATCH) {
            flush();
        }
    }

    public void flush() throws IOException {
        if (!rows.isEmpty()) {
            Files.writeString(file, rows, StandardOpenOption.APPEND);
        }
        if (steps != null && !frames.isEmpty()) {
            int parts = plan.model().unknowns().parts();
            steps.append(frames.stream().mapToDouble(Frame::time).toArray(), name -> {
                int first = frames.get(0).starts(name)[0];
                return Values.of(
                        frames.size() * parts, k -> frames.get(k / parts).state()[first + k % parts]);
            });
        }
        rows.setLength(0);
        frames.clear();
        waiting = 0;
    }

    public Optional<FrameStore> steps() {
        return Optional.ofNullable(steps);
    }

    public List<String> names() {
        return names;
    }

    /** The whole rows that have been written: the time, and then each report. */
    public List<double[]> reports() throws IOException {
        String text = Files.readString(file);
        return text.substring(0, text.lastIndexOf('\n') + 1)
                .lines()
                .skip(1)
                .map(line -> Arrays.stream(line.split(","))
                        .mapToDouble(Double::parseDouble)
                        .toArray())
                .toList();
    }

    private boolean isKept(double time, double kept) {
        Geometry geometry = plan.model().grid().geometry();
        return geometry.direction() * (time - geometry.time(kept)) <= 0;
    }
}
