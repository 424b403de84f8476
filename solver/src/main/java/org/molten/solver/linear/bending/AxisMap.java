package org.molten.solver.linear.bending;

import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.molten.discretizations.grid.Grid;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.Script;
import org.molten.kernels.expr.Expr;

/** A sparse matrix that acts on a field along one axis. */
final class AxisMap {
    private static final String SUM = """
            for (int m = 0; m < width; m++) { value += weights[m * count + target] * field[line + gap * sources[m * count + target]]; }
            """;

    /** Smaller weights are the rounding errors of zeros. */
    private static final double NEGLIGIBLE = 1e-9;

    private final List<Map<Integer, Double>> rows;

    AxisMap(int targets) {
        rows = Stream.<Map<Integer, Double>>generate(TreeMap::new)
                .limit(targets)
                .toList();
    }

    void add(int target, int source, double weight) {
        if (Math.abs(weight) > NEGLIGIBLE) {
            rows.get(target).merge(source, weight, Double::sum);
        }
    }

    Map<Integer, Double> row(int target) {
        return rows.get(target);
    }

    /** Binds its tables, for {@link #apply} to a field on a grid. Across a periodic end, a rank's block is read in its ghosts. */
    Script names(Device device, Grid from, int axis) {
        int width = rows.stream().mapToInt(Map::size).max().orElse(0);
        int size = from.axis(axis).size();
        boolean unwraps = from.isCut(axis) && from.axis(axis).periodic();
        int[] sources = new int[width * rows.size()];
        double[] weights = new double[sources.length];
        for (int target = 0; target < rows.size(); target++) {
            int near = (int) ((long) target * size / rows.size());
            Iterator<Map.Entry<Integer, Double>> entries =
                    rows.get(target).entrySet().iterator();
            for (int at = target; at < sources.length; at += rows.size()) {
                Map.Entry<Integer, Double> entry = entries.hasNext() ? entries.next() : Map.entry(near, 0.0);
                sources[at] = unwraps
                        ? near + Math.floorMod(entry.getKey() - near + size / 2, size) - size / 2
                        : entry.getKey();
                weights[at] = entry.getValue();
            }
        }
        return Script.names()
                .with("width", width)
                .with("count", rows.size())
                .with("sources", device.constant(sources))
                .with("weights", device.constant(weights));
    }

    /** The result at a kernel's point. */
    static Expr apply(Script names, Element field, int axis) {
        return new Script(SUM)
                .with(names)
                .withPosition("target", axis)
                .with("field", field.array())
                .withIndex("line", field.pinned(axis, 0))
                .with("gap", field.stride(axis))
                .value();
    }
}
