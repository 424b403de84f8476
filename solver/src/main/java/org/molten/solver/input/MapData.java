package org.molten.solver.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.molten.kernels.expr.Interval;

/** Values on a grid of rising {@code nodes}, with the first index running fastest. A value that is missing is NaN. */
record MapData(List<double[]> nodes, double[] values) {
    /** Coordinates stored as floats are off by this share. */
    private static final double ROUNDING = 1e-6;

    /** From nodes in any order. */
    static MapData sorted(List<double[]> nodes, ToDoubleFunction<int[]> value) {
        List<int[]> orders = nodes.stream()
                .map(axis -> IntStream.range(0, axis.length)
                        .boxed()
                        .sorted(Comparator.comparingDouble(k -> axis[k]))
                        .mapToInt(k -> k)
                        .toArray())
                .toList();
        return picked(
                IntStream.range(0, nodes.size())
                        .mapToObj(
                                axis -> Arrays.stream(nodes.get(axis)).sorted().toArray())
                        .toList(),
                orders,
                value);
    }

    /** Node k of an axis takes the value at index {@code sources[axis][k]}. */
    private static MapData picked(List<double[]> nodes, List<int[]> sources, ToDoubleFunction<int[]> value) {
        double[] values =
                new double[nodes.stream().mapToInt(axis -> axis.length).reduce(1, Math::multiplyExact)];
        int[] index = new int[nodes.size()];
        for (int k = 0; k < values.length; k++) {
            for (int axis = 0, rest = k; axis < index.length; axis++) {
                index[axis] = sources.get(axis)[rest % nodes.get(axis).length];
                rest /= nodes.get(axis).length;
            }
            values[k] = value.applyAsDouble(index);
        }
        return new MapData(nodes, values);
    }

    int[] shape() {
        return nodes.stream().mapToInt(axis -> axis.length).toArray();
    }

    private double at(int[] index) {
        int k = 0;
        for (int axis = index.length - 1; axis >= 0; axis--) {
            k = k * nodes.get(axis).length + index[axis];
        }
        return values[k];
    }

    /** Values at the centres of cells hold out to the domain's ends, half a cell away. Along a periodic axis the two ends join. */
    MapData reaching(int axis, Interval span, boolean periodic) {
        double[] own = nodes.get(axis);
        int last = own.length - 1;
        double widest = IntStream.range(0, last)
                .mapToDouble(k -> own[k + 1] - own[k])
                .max()
                .orElseThrow();
        double seam = own[0] + span.width() - own[last];
        boolean joins = periodic && seam > ROUNDING * span.width() && seam < 2 * widest;
        double slack = ROUNDING * Math.max(Math.abs(own[0]), Math.abs(own[last]));
        NavigableMap<Double, Integer> sources = new TreeMap<>();
        IntStream.rangeClosed(0, last).forEach(k -> sources.put(own[k], k));
        if (span.low() < own[0] && (joins || own[0] - span.low() <= (own[1] - own[0]) / 2 + slack)) {
            sources.put(joins ? own[0] - seam : span.low(), joins ? last : 0);
        }
        if (span.high() > own[last] && (joins || span.high() - own[last] <= (own[last] - own[last - 1]) / 2 + slack)) {
            sources.put(joins ? own[0] + span.width() : span.high(), joins ? 0 : last);
        }
        List<double[]> wider = new ArrayList<>(nodes);
        List<int[]> indices = new ArrayList<>(nodes.stream()
                .map(each -> IntStream.range(0, each.length).toArray())
                .toList());
        wider.set(axis, sources.keySet().stream().mapToDouble(x -> x).toArray());
        indices.set(axis, sources.values().stream().mapToInt(k -> k).toArray());
        return picked(wider, indices, this::at);
    }

    /** A node that has no value, though a box needs it. */
    Optional<double[]> holeIn(List<Interval> box) {
        int[] shape = shape();
        for (int k = 0; k < values.length; k++) {
            boolean needed = !Double.isFinite(values[k]);
            double[] point = new double[needed ? shape.length : 0];
            for (int axis = 0, rest = k; needed && axis < shape.length; rest /= shape[axis], axis++) {
                double[] own = nodes.get(axis);
                int index = rest % shape[axis];
                point[axis] = own[index];
                needed =
                        own[Math.min(index + 1, own.length - 1)] > box.get(axis).low()
                                && own[Math.max(index - 1, 0)] < box.get(axis).high();
            }
            if (needed) {
                return Optional.of(point);
            }
        }
        return Optional.empty();
    }
}
