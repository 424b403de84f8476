package org.molten.discretizations.grid;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.molten.kernels.Box;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.MatrixProduct;
import org.molten.kernels.Script;
import org.molten.kernels.expr.Expr;

/** A derivative or an interpolation along one axis: for each target point, a window of sources and their weights. */
public final class Stencil {
    /** What a stencil computes. A bias of -1 or 1 moves its window by one point. */
    public record Kind(int axis, int derivative, boolean fromFaces, boolean toFaces, int bias) {
        public static Kind nodal(int axis, int derivative) {
            return new Kind(axis, derivative, false, false, 0);
        }
    }

    private final Kind kind;
    private final int sources;
    private final int targets;
    private final boolean uniform;
    private final boolean dense;
    private final int regularStart;
    private final int regularEnd;
    private final int sharedFirst;
    private final int sharedLast;
    private final int[] offsets;
    private final int[] counts;
    private final double[] weights;

    public Stencil(Kind kind, Axis axis, Differencing rule) {
        this.kind = kind;
        sources = axis.points(kind.fromFaces()).length;
        targets = axis.points(kind.toFaces()).length;
        uniform = axis.spacing() == Axis.Spacing.UNIFORM;
        dense = rule.closure() == Differencing.Closure.SPECTRAL;
        int start = 0;
        int end = targets;
        while (start < end && !isRegular(rule.window(kind, start, axis))) {
            start++;
        }
        while (end > start && !isRegular(rule.window(kind, end - 1, axis))) {
            end--;
        }
        regularStart = start;
        regularEnd = end;
        sharedFirst = uniform && start < end ? start : targets;
        sharedLast = uniform && start < end ? end - 1 : targets;
        int rows = row(targets - 1) + 1;
        offsets = new int[rows];
        counts = new int[rows];
        double[][] table = new double[rows][];
        for (int row = 0; row < rows; row++) {
            int target = row <= sharedFirst ? row : row + sharedLast - sharedFirst;
            Differencing.Window window = rule.window(kind, target, axis);
            offsets[row] = window.first() - target;
            counts[row] = window.count();
            table[row] = dense
                    ? Weights.chebyshevRow(axis, target, kind.derivative())
                    : finiteDifferences(axis, target, window);
        }
        weights =
                new double[Math.multiplyExact(rows, Arrays.stream(counts).max().orElse(0))];
        for (int row = 0; row < rows; row++) {
            for (int k = 0; k < counts[row]; k++) {
                weights[k * rows + row] = table[row][k];
            }
        }
    }

    private boolean isRegular(Differencing.Window window) {
        return window.regular() && window.first() >= 0 && window.first() + window.count() <= sources;
    }

    private double[] finiteDifferences(Axis axis, int target, Differencing.Window window) {
        double stagger = (kind.fromFaces() ? 0.5 : 0) - (kind.toFaces() ? 0.5 : 0);
        double[] points = new double[window.count()];
        Arrays.setAll(
                points,
                k -> uniform
                        ? window.first() + k - target + stagger
                        : axis.position(window.first() + k, kind.fromFaces()) - axis.position(target, kind.toFaces()));
        double scale = uniform ? Math.pow(axis.faces().length / axis.length(), kind.derivative()) : 1;
        return Arrays.stream(Weights.lagrange(points, kind.derivative()))
                .map(weight -> weight * scale)
                .toArray();
    }

    /** On a uniform axis, all regular targets share one row of the tables. */
    private int row(int target) {
        return Math.min(target, sharedFirst) + Math.max(0, target - sharedLast);
    }

    public Kind kind() {
        return kind;
    }

    public int targets() {
        return targets;
    }

    /** Targets from here up to {@link #regularEnd} have the interior window, wholly inside the axis. */
    public int regularStart() {
        return regularStart;
    }

    public int regularEnd() {
        return regularEnd;
    }

    /** The first source of a target; on a periodic axis the window may run past either end. */
    public int first(int target) {
        return target + offsets[row(target)];
    }

    public int count(int target) {
        return counts[row(target)];
    }

    public double weight(int target, int k) {
        return weights[k * offsets.length + row(target)];
    }

    /** Applies the stencil on the host, to the sources {@code values[base + stride·k]}. */
    public double apply(double[] values, int base, int stride, int target) {
        double centre = values[base + stride * Math.min(target, sources - 1)];
        double sum = 0;
        for (int k = 0; k < count(target); k++) {
            sum += weight(target, k) * (values[base + stride * Math.floorMod(first(target) + k, sources)] - centre);
        }
        return kind.derivative() == 0 ? centre + sum : sum;
    }

    /** The stencil at a regular target, with no indirect index. It acts on differences, which cancel exactly. */
    public Expr interior(Element field, Device device) {
        int offset = first(regularStart) - regularStart;
        int count = count(regularStart);
        IntFunction<Expr> source = k -> kind.axis() == 0 ? field.get(offset + k, 0) : field.get(0, offset + k);
        Expr centre = source.apply(Math.max(0, Math.min(count - 1, -offset)));
        List<Expr> terms = new ArrayList<>();
        boolean symmetric = uniform && kind.bias() == 0;
        for (int k = 0; k < (symmetric ? count / 2 : count); k++) {
            Expr difference = source.apply(k).minus(centre);
            if (symmetric) {
                Expr mirror = source.apply(count - 1 - k);
                difference = kind.derivative() % 2 == 1
                        ? source.apply(k).minus(mirror)
                        : difference.plus(mirror.minus(centre));
            }
            Expr weight = uniform
                    ? Expr.of(weight(regularStart, k))
                    : new Element(device.constant(weights), 1 - kind.axis(), kind.axis(), k * targets, 0).get();
            terms.add(weight.times(difference));
        }
        return Expr.sum(terms).plus(kind.derivative() == 0 ? centre : Expr.ZERO);
    }

    /** Whether every target reads every source. */
    public boolean isDense() {
        return dense;
    }

    /** A dense stencil over a whole 2D field, as a matrix product. */
    public MatrixProduct asProduct(Element field, Element result, Box box, Device device) {
        if (kind.axis() == 0) {
            return new MatrixProduct(
                    field, device.constant(weights).grid(0, targets), result, box.height(), sources, targets);
        }
        double[] byRows = IntStream.range(0, weights.length)
                .mapToDouble(k -> weight(k / sources, k % sources))
                .toArray();
        return new MatrixProduct(
                device.constant(byRows).grid(0, sources), field, result, targets, sources, box.width());
    }

    /** The stencil at any target, from tables. */
    public Expr anywhere(Element field, Device device) {
        String place = kind.axis() == 0
                ? "int target = i; int line = base + j * stride; int gap = 1;\n"
                : "int target = j; int line = base + i; int gap = stride;\n";
        return new Script(place + """
                        int row = min(target, sharedFirst) + max(0, target - sharedLast);
                        double centre = field[line + gap * min(target, sources - 1)];
                        int source = (target + offsets[row] + 16 * sources) % sources;
                        int count = counts[row];
                        for (int k = 0; k < count; k++) {
                            value += weights[k * rows + row] * (field[line + gap * source] - centre);
                            source = source + 1 == sources ? 0 : source + 1;
                        }
                        """ + (kind.derivative() == 0 ? "value += centre;\n" : ""))
                .with("field", field.array())
                .with("base", field.base())
                .with("stride", field.stride())
                .with("sharedFirst", sharedFirst)
                .with("sharedLast", sharedLast)
                .with("sources", sources)
                .with("rows", offsets.length)
                .with("offsets", device.constant(offsets))
                .with("counts", device.constant(counts))
                .with("weights", device.constant(weights))
                .value();
    }
}
