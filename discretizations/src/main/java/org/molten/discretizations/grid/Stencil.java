package org.molten.discretizations.grid;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.molten.kernels.Box;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.MatrixProduct;
import org.molten.kernels.Script;
import org.molten.kernels.expr.Expr;

/** A derivative or an interpolation along one axis: for each target point, a window of sources and their weights. */
public final class Stencil {
    /** What a stencil computes. A bias of -1 or 1 moves its window by one point. {@code walls} has a bit for each end whose flux is given. */
    public record Kind(int axis, int derivative, boolean fromFaces, boolean toFaces, int bias, int walls) {
        public Kind(int axis, int derivative, boolean fromFaces, boolean toFaces, int bias) {
            this(axis, derivative, fromFaces, toFaces, bias, 0);
        }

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
    private final boolean periodic;

    /** Whether it sums its sources as they are. Otherwise it acts on differences, which cancel exactly. */
    private final boolean plain;

    private @Nullable Stencil absolute;

    public Stencil(Kind kind, Axis axis, Differencing rule) {
        this.kind = kind;
        periodic = axis.periodic();
        plain = rule.closure() == Differencing.Closure.PICK;
        sources = axis.points(kind.fromFaces()).length;
        targets = axis.points(kind.toFaces()).length;
        boolean picks = rule.closure() == Differencing.Closure.PICK;
        uniform = picks
                || (axis.spacing() == Axis.Spacing.UNIFORM
                        && !rule.hasCuts()
                        && !(kind.fromFaces() && axis.pole() > 0));
        dense = rule.closure() == Differencing.Closure.SPECTRAL;
        int start = 0;
        int end = targets;
        while (start < end && !picks && !isRegular(rule.window(kind, start, axis))) {
            start++;
        }
        while (end > start && !picks && !isRegular(rule.window(kind, end - 1, axis))) {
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
            table[row] = Row.over(window.first(), window.first() + window.count(), rule.row(kind, target, axis)::at)
                    .weights();
        }
        weights =
                new double[Math.multiplyExact(rows, Arrays.stream(counts).max().orElse(0))];
        for (int row = 0; row < rows; row++) {
            for (int k = 0; k < counts[row]; k++) {
                weights[k * rows + row] = table[row][k];
            }
        }
    }

    /** The same windows with the magnitudes of the weights. */
    private Stencil(Stencil signed) {
        kind = signed.kind;
        sources = signed.sources;
        targets = signed.targets;
        uniform = signed.uniform;
        periodic = signed.periodic;
        regularStart = signed.regularStart;
        regularEnd = signed.regularEnd;
        sharedFirst = signed.sharedFirst;
        sharedLast = signed.sharedLast;
        offsets = signed.offsets;
        counts = signed.counts;
        weights = Arrays.stream(signed.weights).map(Math::abs).toArray();
        dense = false;
        plain = true;
    }

    /** The stencil that bounds this one's result, given bounds on its sources. */
    public Stencil absolute() {
        absolute = absolute == null ? new Stencil(this) : absolute;
        return absolute;
    }

    private boolean isRegular(Differencing.Window window) {
        return window.regular() && (periodic || (window.first() >= 0 && window.first() + window.count() <= sources));
    }

    /** On a uniform axis, all regular targets share one row of the tables. */
    private int row(int target) {
        return Math.min(target, sharedFirst) + Math.max(0, target - sharedLast);
    }

    public Kind kind() {
        return kind;
    }

    public boolean isPeriodic() {
        return periodic;
    }

    public int targets() {
        return targets;
    }

    /** Targets from here up to {@link #regularEnd} have the interior window. On a periodic axis all do, and read ghosts. */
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

    /** How many points beyond a target, on either side, the interior window goes. */
    public int reach() {
        int target = Math.min(regularStart, targets - 1);
        return Math.max(target - first(target), first(target) + count(target) - 1 - target);
    }

    /** Whether the targets from {@code from} up to {@code to} have all of a wall's closure or none, and read no further beyond a cut than the interior window does. */
    public boolean keepsWithin(int from, int to) {
        int last = Math.min(to, targets) - 1;
        return (from == 0
                        ? IntStream.range(0, regularStart)
                                .allMatch(target -> first(target) + count(target) <= to + reach())
                        : from >= regularStart)
                && (last == targets - 1
                        ? IntStream.range(regularEnd, targets).allMatch(target -> first(target) >= from - reach())
                        : last < regularEnd);
    }

    public double weight(int target, int k) {
        return weights[k * offsets.length + row(target)];
    }

    /** Applies the stencil on the host, to the sources {@code values(base + stride·k)}. */
    public double apply(IntToDoubleFunction values, int base, int stride, int target) {
        double centre = values.applyAsDouble(base + stride * Math.min(target, sources - 1));
        double sum = 0;
        for (int k = 0; k < count(target); k++) {
            sum += weight(target, k)
                    * (values.applyAsDouble(base + stride * Math.floorMod(first(target) + k, sources)) - centre);
        }
        return kind.derivative() == 0 ? centre + sum : sum;
    }

    /** The stencil at a regular target, with no indirect index. */
    public Expr interior(Element field, Device device) {
        int offset = first(regularStart) - regularStart;
        int count = count(regularStart);
        IntFunction<Expr> source = k -> field.get(kind.axis(), offset + k);
        Expr centre = plain ? Expr.ZERO : source.apply(Math.max(0, Math.min(count - 1, -offset)));
        List<Expr> terms = new ArrayList<>();
        boolean symmetric = uniform && kind.bias() == 0 && !plain;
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
                    : device.constant(weights)
                            .along(kind.axis())
                            .offset(k * targets)
                            .get();
            terms.add(weight.times(difference));
        }
        return sum(terms, centre);
    }

    private Expr sum(List<Expr> weightedDifferences, Expr centre) {
        return Expr.sum(weightedDifferences).plus(kind.derivative() == 0 ? centre : Expr.ZERO);
    }

    /** The stencil at a few targets near one end, with no indirect index: all read the same sources, some with weight 0. */
    public Expr nearEnd(Element field, int from, int to, Device device) {
        int lowest = IntStream.range(from, to).map(this::first).min().orElseThrow();
        int count = IntStream.range(from, to)
                        .map(target -> first(target) + count(target))
                        .max()
                        .orElseThrow()
                - lowest;
        double[] table = new double[count * (to - from)];
        for (int target = from; target < to; target++) {
            for (int k = 0; k < count(target); k++) {
                table[(first(target) + k - lowest) * (to - from) + target - from] = weight(target, k);
            }
        }
        Expr centre = plain
                ? Expr.ZERO
                : field.pinned(kind.axis(), lowest + count / 2).get();
        Element weight = device.constant(table).along(kind.axis()).offset(-from);
        return sum(
                IntStream.range(0, count)
                        .mapToObj(k -> weight.offset(k * (to - from))
                                .get()
                                .times(field.pinned(kind.axis(), lowest + k)
                                        .get()
                                        .minus(centre)))
                        .toList(),
                centre);
    }

    /** Whether every target reads every source. */
    public boolean isDense() {
        return dense;
    }

    /** A dense stencil over a whole 2D field, as a matrix product. */
    public MatrixProduct asProduct(Element field, Element result, Box box, Device device) {
        if (kind.axis() == 0) {
            return new MatrixProduct(
                    field, device.constant(weights).matrix(0, targets), result, box.size(1), sources, targets);
        }
        double[] byRows = IntStream.range(0, weights.length)
                .mapToDouble(k -> weight(k / sources, k % sources))
                .toArray();
        return new MatrixProduct(
                device.constant(byRows).matrix(0, sources), field, result, targets, sources, box.size(0));
    }

    /** The stencil at any target, from tables. */
    public Expr anywhere(Element field, Device device) {
        return new Script("""
                        int row = min(target, sharedFirst) + max(0, target - sharedLast);
                        double centre = isPlain == 1 ? 0.0 : field[line + gap * min(target, sources - 1)];
                        int source = line + gap * (target + offsets[row]);
                        int count = counts[row];
                        for (int m = 0; m < count; m++) { value += weights[m * rows + row] * (field[source + gap * m] - centre); }
                        """ + (kind.derivative() == 0 ? "value += centre;\n" : ""))
                .withPosition("target", kind.axis())
                .withLiteral("isPlain", plain ? 1 : 0)
                .with("field", field.array())
                .withIndex("line", field.pinned(kind.axis(), 0))
                .with("gap", field.stride(kind.axis()))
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
