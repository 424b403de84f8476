package org.molten.solver.output;

import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.model.Model;
import org.molten.solver.Frame;

/** Writes t.npy, x.npy, y.npy, and for each unknown an array indexed [time, x, y]. */
public final class NpyFrames implements FrameWriter {
    private final NpyWriter times;
    private final Map<String, NpyWriter> unknowns = new LinkedHashMap<>();

    public NpyFrames(Path folder, Model model) throws IOException {
        Grid grid = model.grid();
        int[] shape = new int[grid.dimensions()];
        for (int axis = 0; axis < shape.length; axis++) {
            double[] nodes = grid.axis(axis).nodes();
            shape[axis] = nodes.length;
            new NpyWriter(folder.resolve(Coordinate.axis(axis).letter() + ".npy"), false).append(nodes.length, nodes.length, k -> nodes[k]);
        }
        times = new NpyWriter(folder.resolve("t.npy"), false);
        times.append(0, 0, k -> 0);
        for (String name : model.unknowns().names()) {
            unknowns.put(name, new NpyWriter(ResultFolder.freshFile(folder, name, ".npy"), model.unknowns().complex(), shape));
        }
    }

    @Override
    public void write(Frame frame) throws IOException {
        Grid grid = frame.plan().model().grid();
        for (Map.Entry<String, NpyWriter> entry : unknowns.entrySet()) {
            List<double[]> parts = frame.parts(entry.getKey());
            int count = parts.size();
            entry.getValue().append(1, count * grid.size(), k -> parts.get(k % count)[k / count % grid.ny() * grid.nx() + k / count / grid.ny()]);
        }
        times.append(1, 1, k -> frame.t());
    }
}
