package org.molten.solver.output;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.language.Position;
import org.molten.solver.Frame;
import org.molten.solver.archive.Values;
import org.molten.solver.plan.Plan;

/** A run's frames on disk: t.npy, one file for each axis, and for each unknown an array indexed [time, x, y, z]. */
public final class FrameStore {
    private final Path folder;
    private final Plan plan;
    private final Grid grid;
    private final NpyFile times;
    private final Map<String, NpyFile> unknowns = new LinkedHashMap<>();
    private final Map<String, String> stems = new HashMap<>();
    private int count;

    /** Keeps the first {@code kept} frames that the folder has, and drops the rest. */
    public FrameStore(Path folder, Plan plan, int kept) throws IOException {
        this.folder = folder;
        this.plan = plan;
        grid = new Grid(plan.model().grid().axes(), plan.model().grid().geometry());
        count = kept;
        times = open("t", false);
        int[] shape = grid.shape();
        for (int axis = 0; axis < shape.length; axis++) {
            new NpyFile(folder.resolve(grid.geometry().axes().get(axis) + ".npy"), false)
                    .write(0, Values.of(grid.axis(axis).nodes()));
        }
        for (String name : plan.model().unknowns().names()) {
            // Where letter case is ignored, T.npy would be t.npy, so it becomes T_.npy.
            String stem = name;
            while (isTaken(stem)) {
                stem += "_";
            }
            stems.put(name, stem);
            unknowns.put(name, open(stem, plan.model().unknowns().complex(), shape));
        }
    }

    private boolean isTaken(String stem) throws IOException {
        Path file = folder.resolve(stem + ".npy");
        for (String other : Stream.concat(
                        Stream.concat(Stream.of("t", "x", "y"), grid.geometry().axes().stream()),
                        stems.values().stream())
                .filter(stem::equalsIgnoreCase)
                .toList()) {
            Path twin = folder.resolve(other + ".npy");
            if (Files.exists(file) && Files.exists(twin) && Files.isSameFile(file, twin)) {
                return true;
            }
        }
        return false;
    }

    private NpyFile open(String stem, boolean complex, int... shape) throws IOException {
        NpyFile file = new NpyFile(folder.resolve(stem + ".npy"), complex, shape);
        if (count > 0 && !file.holds(count)) {
            throw Position.of("--resume")
                    .error(stem + ".npy has fewer frames than the checkpoint records; start again with --force");
        }
        file.write(count, Values.of(new double[0]));
        return file;
    }

    public Path folder() {
        return folder;
    }

    public Plan plan() {
        return plan;
    }

    public int count() {
        return count;
    }

    /** The name of an unknown's files, without their extension. */
    public String stem(String unknown) {
        return requireNonNull(stems.get(unknown));
    }

    /** The whole grid, which nothing here shares. */
    public Grid grid() {
        return grid;
    }

    /** The name of each real component: an unknown's own, or with _re and _im. */
    List<String> columns() {
        return unknowns.keySet().stream()
                .flatMap(name -> parts() == 1 ? Stream.of(name) : Stream.of(name + "_re", name + "_im"))
                .toList();
    }

    private int parts() {
        return plan.model().unknowns().parts();
    }

    /** Adds frames at some of the user's times, with each unknown as {@link Frame#shares} orders it. The times are written last, so every one that is listed has its values. */
    public void append(double[] when, Function<String, Values> ofUnknown) throws IOException {
        for (Map.Entry<String, NpyFile> entry : unknowns.entrySet()) {
            entry.getValue().write(count, ofUnknown.apply(entry.getKey()));
        }
        times.write(count, Values.of(when));
        count += when.length;
    }

    /** The user's time at each frame. */
    public double[] times() {
        return times.read(0, count).toArray();
    }

    /** One unknown of a system of ODEs at each frame, or its magnitude if it is complex. */
    public double[] history(String unknown) {
        double[] parts = requireNonNull(unknowns.get(unknown)).read(0, count).toArray();
        return parts.length == count
                ? parts
                : IntStream.range(0, count)
                        .mapToDouble(k -> Math.hypot(parts[2 * k], parts[2 * k + 1]))
                        .toArray();
    }

    double time(int index) {
        return times.read(index, 1).toArray()[0];
    }

    /** Each of the {@link #columns} of a frame, indexed [x, y, z]. */
    List<Values> inUserOrder(int index) {
        return unknowns.values().stream()
                .flatMap(file -> IntStream.range(0, parts())
                        .mapToObj(part -> file.read(index, 1).every(parts(), part)))
                .toList();
    }

    public StoredFrame frame(int index) {
        int parts = parts();
        Map<String, List<IntToDoubleFunction>> values = new LinkedHashMap<>();
        unknowns.forEach((name, file) -> {
            IntToDoubleFunction stored = file.read(index, 1).inAnyOrder();
            values.put(
                    name,
                    IntStream.range(0, parts)
                            .<IntToDoubleFunction>mapToObj(part -> node ->
                                    stored.applyAsDouble(parts * grid.layout().toUserOrder(node) + part))
                            .toList());
        });
        return new StoredFrame(grid, time(index), values);
    }

    void sync() throws IOException {
        times.sync();
        for (NpyFile file : unknowns.values()) {
            file.sync();
        }
    }
}
