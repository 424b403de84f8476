package org.molten.solver.linear.bending;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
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

    /** Binds its tables, for {@link #apply}. */
    Script names(Device device) {
        int width = rows.stream().mapToInt(Map::size).max().orElse(0);
        int[] sources = new int[width * rows.size()];
        double[] weights = new double[sources.length];
        for (int target = 0; target < rows.size(); target++) {
            int at = target;
            for (Map.Entry<Integer, Double> entry : rows.get(target).entrySet()) {
                sources[at] = entry.getKey();
                weights[at] = entry.getValue();
                at += rows.size();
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
