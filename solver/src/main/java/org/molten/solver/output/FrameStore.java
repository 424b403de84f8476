package org.molten.solver.output;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Position;
import org.molten.solver.Frame;
import org.molten.solver.input.Plan;

/** A run's frames on disk: t.npy, x.npy, y.npy, and for each unknown an array indexed [time, x, y]. */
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
        grid = plan.model().grid();
        count = kept;
        times = open("t", false);
        int[] shape = IntStream.range(0, grid.dimensions())
                .map(axis -> grid.axis(axis).size())
                .toArray();
        for (int axis = 0; axis < shape.length; axis++) {
            new NpyFile(folder.resolve(Coordinate.axis(axis).letter() + ".npy"), false)
                    .write(0, grid.axis(axis).nodes());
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
        for (String other : Stream.concat(Stream.of("t", "x", "y"), stems.values().stream())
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
        file.write(count, new double[0]);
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

    /** The time is written last, so every time that is listed has its values. */
    public void append(Frame frame) throws IOException {
        for (Map.Entry<String, NpyFile> entry : unknowns.entrySet()) {
            List<double[]> parts =
                    frame.parts(entry.getKey()).stream().map(grid::toXMajor).toList();
            double[] values = new double[parts.size() * grid.size()];
            Arrays.setAll(values, k -> parts.get(k % parts.size())[k / parts.size()]);
            entry.getValue().write(count, values);
        }
        times.write(count, new double[] {frame.t()});
        count++;
    }

    public double[] times() throws IOException {
        return times.read(0, count);
    }

    public Frame frame(int index) throws IOException {
        int parts = plan.model().unknowns().parts();
        double[] state = new double[plan.model().size()];
        int component = 0;
        for (NpyFile file : unknowns.values()) {
            double[] values = file.read(index, 1);
            for (int part = 0; part < parts; part++, component++) {
                for (int node = 0; node < grid.size(); node++) {
                    state[component * grid.size() + node] = values[parts * grid.xMajorIndex(node) + part];
                }
            }
        }
        return new Frame(plan, times.read(index, 1)[0], state);
    }

    void sync() throws IOException {
        times.sync();
        for (NpyFile file : unknowns.values()) {
            file.sync();
        }
    }
}
