package org.molten.discretizations.subgrid;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.hipparchus.analysis.integration.gauss.GaussIntegrator;
import org.hipparchus.analysis.integration.gauss.GaussIntegratorFactory;
import org.molten.kernels.Box;
import org.molten.kernels.expr.Interval;

/** Points and weights along one axis of a cell, in panels that end at each jump and resolve each narrow feature. */
record Quadrature(double[] edges, double[] points, double[] weights) {
    private static final GaussIntegratorFactory GAUSS = new GaussIntegratorFactory();
    /** Between jumps, a share of a cell times a gentle factor is about cubic. */
    private static final GaussIntegrator PLAIN = GAUSS.legendre(2);

    private static final GaussIntegrator FINE = GAUSS.legendre(5);
    /** Lobatto's points and weights on [0, 1], less Simpson's: the sum is the error of the latter. */
    private static final double[] TRIALS = {0, 0.5 - Math.sqrt(3.0 / 28), 0.5, 0.5 + Math.sqrt(3.0 / 28), 1};

    private static final double[] DEFECTS = {
        1.0 / 20 - 1.0 / 6, 49.0 / 180, 16.0 / 45 - 2.0 / 3, 49.0 / 180, 1.0 / 20 - 1.0 / 6
    };
    /** Where Simpson's rule errs by this share of the change in a panel, five Gauss points err by about 1e-9. */
    private static final double MOST_DEFECT = 2e-3;
    /** A panel may hold a feature that no trial has hit if its bounds exceed the trials' by this share of those of the whole line. */
    private static final double MOST_HIDDEN = 0.05;

    private static final int MOST_HALVINGS = 40;
    /** The silhouette of a curved interface is found to 2⁻¹⁶ of a cell, well below the error of the rule across it. */
    private static final int SILHOUETTE_HALVINGS = 16;

    /** Axes along which the box has a width are still to be integrated over, inside this one. */
    static Quadrature along(int axis, Interval[] box, List<Feature> features) {
        TreeSet<Double> edges = new TreeSet<>(List.of(box[axis].low(), box[axis].high()));
        boolean curved = false;
        boolean narrow = false;
        for (Feature feature : features) {
            if (!feature.has(axis) || feature.change(box) <= Features.TAIL) {
                continue;
            }
            if (!feature.isStep()) {
                narrow = true;
                refine(feature, box, axis, feature.over(box).width(), 0, edges);
            } else if (IntStream.range(0, Box.AXES)
                    .noneMatch(other -> other != axis && feature.has(other) && box[other].width() > 0)) {
                feature.addJumps(box, axis, edges);
            } else {
                curved = true;
                silhouette(feature, box, axis, 0, 0).ifPresent(edges::add);
                silhouette(feature, box, axis, 1, 0).ifPresent(edges::add);
            }
        }
        return of(
                edges.stream().mapToDouble(Double::doubleValue).toArray(),
                curved || narrow ? FINE : PLAIN,
                curved && !narrow);
    }

    /** With {@code clustered}, the points follow a sine, which removes the square roots in a chord's length at a tangent. */
    private static Quadrature of(double[] edges, GaussIntegrator rule, boolean clustered) {
        int count = rule.getNumberOfPoints();
        double[] places = new double[count];
        double[] shares = new double[count];
        Arrays.setAll(places, k -> clustered ? Math.sin(Math.PI / 2 * rule.getPoint(k)) : rule.getPoint(k));
        Arrays.setAll(shares, k -> rule.getWeight(k) * (clustered ? Math.cos(Math.PI / 2 * rule.getPoint(k)) : 1));
        double total = Arrays.stream(shares).sum();
        double[] points = new double[count * (edges.length - 1)];
        double[] weights = new double[points.length];
        for (int k = 0; k < points.length; k++) {
            double length = edges[k / count + 1] - edges[k / count];
            points[k] = edges[k / count] + length * (1 + places[k % count]) / 2;
            weights[k] = length * shares[k % count] / total;
        }
        return new Quadrature(edges, points, weights);
    }

    /** The first (0) or the last (1) place along the axis at which a step may jump somewhere across it. */
    private static OptionalDouble silhouette(Feature step, Interval[] box, int axis, int end, int halvings) {
        if (step.change(box) == 0) {
            return OptionalDouble.empty();
        }
        if (halvings == SILHOUETTE_HALVINGS) {
            return OptionalDouble.of(end == 0 ? box[axis].low() : box[axis].high());
        }
        OptionalDouble outer = silhouette(step, half(box, axis, end), axis, end, halvings + 1);
        return outer.isPresent() ? outer : silhouette(step, half(box, axis, 1 - end), axis, end, halvings + 1);
    }

    private static Interval[] half(Interval[] box, int axis, int end) {
        Interval span = box[axis];
        return Place.with(
                box,
                axis,
                end == 0 ? new Interval(span.low(), span.middle()) : new Interval(span.middle(), span.high()));
    }

    /** Halves a panel until the feature's bounds across it vary smoothly along it. */
    private static void refine(
            Feature feature, Interval[] box, int axis, double range, int halvings, Set<Double> edges) {
        Interval whole = feature.over(box);
        Interval seen = Interval.of(whole.middle());
        double defect = 0;
        for (int k = 0; k < TRIALS.length; k++) {
            Interval slice =
                    feature.over(Place.with(box, axis, Interval.of(box[axis].low() + TRIALS[k] * box[axis].width())));
            seen = k == 0 ? slice : seen.hull(slice);
            defect += DEFECTS[k] * (slice.low() + slice.high()) / 2;
        }
        boolean rough = whole.width() - seen.width() > MOST_HIDDEN * range + Features.TAIL * feature.range
                || Math.abs(defect) > MOST_DEFECT * whole.width() + Features.TAIL * feature.range;
        if (rough && halvings < MOST_HALVINGS) {
            edges.add(box[axis].middle());
            refine(feature, half(box, axis, 0), axis, range, halvings + 1, edges);
            refine(feature, half(box, axis, 1), axis, range, halvings + 1, edges);
        }
    }

    int panels() {
        return edges.length - 1;
    }

    int panelOf(int point) {
        return point * panels() / points.length;
    }
}
