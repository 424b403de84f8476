package org.molten.discretizations.subgrid;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.molten.discretizations.language.Known;
import org.molten.kernels.Box;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Interval;

/**
 * A conductivity along one axis, as a function of space. Under a steady flux the solution is linear in the resistance, which
 * is the integral of the conductivity's reciprocal. So that, and not the distance, says how near a point is to a node.
 */
final class Conductor {
    /** Added to a conductivity, so that a zero gives a resistance that swamps any other and still can be summed. */
    static final double LEAST = 1e-100;

    /**
     * The resistance up to each panel's edge. What lies before {@code blockedTo} or beyond {@code blockedFrom} conducts nothing
     * and touches one node only.
     */
    private record Line(double[] edges, double[] sums, double blockedTo, double blockedFrom) {}

    /** More than the lines of one cell. */
    private static final int MOST_LINES = 256;

    final int axis;
    final Expr function;
    final List<Feature> features;
    private final Place.Function conductivity;
    private final int mask;
    private final Map<List<Interval>, Line> lines = new HashMap<>();

    Conductor(int axis, Expr conductivity, Features all) {
        this.axis = axis;
        function = conductivity;
        this.conductivity = new Place.Function(conductivity);
        mask = Known.maskOf(conductivity);
        features = all.in(conductivity);
    }

    boolean variesInCells() {
        return features.stream().anyMatch(feature -> feature.has(axis));
    }

    double resistivity(double[] point, double x) {
        double value = Math.abs(conductivity.at(point, axis, x));
        return Double.isNaN(value) ? 1 : 1 / (Math.min(value, 1 / LEAST) + LEAST);
    }

    /** The share of the resistance of a cell's span that lies before a point, on the line through it. */
    double upperShare(double[] point, Interval span) {
        double[] foot = new double[Box.AXES];
        Arrays.setAll(foot, other -> (mask & 1 << other) == 0 ? 0 : point[other]);
        Interval[] through = Place.line(foot, axis, span);
        if (lines.size() > MOST_LINES) {
            lines.clear();
        }
        Line line = lines.computeIfAbsent(List.of(through), unused -> measure(through));
        double[] edges = line.edges;
        double[] sums = line.sums;
        double x = point[axis];
        if (x < line.blockedTo || x > line.blockedFrom) {
            return x < line.blockedTo ? 0 : 1;
        }
        int found = Arrays.binarySearch(edges, x);
        int panel = Math.max(0, Math.min(edges.length - 2, found >= 0 ? found : -found - 2));
        double within = (x - edges[panel]) / (edges[panel + 1] - edges[panel]);
        return (sums[panel] + within * (sums[panel + 1] - sums[panel])) / sums[sums.length - 1];
    }

    private Line measure(Interval[] line) {
        double[] point = Place.middle(line);
        Quadrature rule = Quadrature.along(axis, line, features);
        double[] edges = rule.edges();
        double[] sums = new double[edges.length];
        boolean[] blocked = new boolean[rule.panels()];
        for (int k = 0; k < rule.points().length; k++) {
            double resistivity = resistivity(point, rule.points()[k]);
            sums[rule.panelOf(k) + 1] += rule.weights()[k] * resistivity;
            blocked[rule.panelOf(k)] = resistivity == 1 / LEAST;
        }
        Arrays.parallelPrefix(sums, Double::sum);
        // Nothing enters an insulator, so all of it belongs to the node inside it.
        int first = 0;
        int last = blocked.length;
        while (first < last && blocked[first]) {
            first++;
        }
        while (first < last && blocked[last - 1]) {
            last--;
        }
        return new Line(
                edges,
                sums,
                first > 0 && last == blocked.length && first < last ? edges[first] : Double.NEGATIVE_INFINITY,
                first == 0 && last < blocked.length ? edges[last] : Double.POSITIVE_INFINITY);
    }
}
