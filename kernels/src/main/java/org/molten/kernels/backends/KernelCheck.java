package org.molten.kernels.backends;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.NumberType;
import org.molten.kernels.Reduction;
import org.molten.kernels.Scalar;
import org.molten.kernels.Script;
import org.molten.kernels.Task;
import org.molten.kernels.Totals;
import org.molten.kernels.cpu.CpuBackend;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Op;
import org.molten.kernels.expr.StepFunction;

/** Runs one kernel of each kind on a device and on the cpu back end, at sizes that fill no group or vector evenly. */
public final class KernelCheck {
    /** Functions may differ in their last few bits, and sums in their order. */
    public static final double TOLERANCE = 1e-12;

    private static final int WIDTH = 261;
    private static final int HEIGHT = 5;
    private static final int DEPTH = 3;
    private static final int SIZE = WIDTH * HEIGHT * DEPTH;

    private KernelCheck() {}

    /** For each kind of kernel, the largest relative difference from the cpu back end. */
    public static Map<String, Double> differences(Device device) {
        Map<String, Double> differences = new LinkedHashMap<>();
        try (Device reference = new Device(new CpuBackend(1, CpuBackend.Simd.NEVER))) {
            Map<String, double[]> actual = results(device);
            results(reference)
                    .forEach((kind, expected) ->
                            differences.put(kind, difference(expected, requireNonNull(actual.get(kind)))));
        }
        return differences;
    }

    /** The largest difference, relative to the largest expected magnitude; NaN if any value is. */
    public static double difference(double[] expected, double[] actual) {
        double scale = Arrays.stream(expected).map(Math::abs).max().orElse(0);
        return IntStream.range(0, expected.length)
                        .mapToDouble(k -> Math.abs(expected[k] - actual[k]))
                        .max()
                        .orElse(0)
                / scale;
    }

    private static Element field(Buffer array) {
        return array.matrix(0, WIDTH).withStride(2, WIDTH * HEIGHT);
    }

    private static Map<String, double[]> results(Device device) {
        Buffer input = device.constant(new Random(1).doubles(SIZE, 0.1, 0.9).toArray());
        Element in = field(input);
        Expr a = in.get();
        Scalar factor = new Scalar();
        factor.set(-1.75);
        Box inner = Box.range(1, WIDTH - 1).with(1, 1, HEIGHT - 1).with(2, 1, DEPTH);
        Map<String, Function<Buffer, List<Task>>> kinds = new LinkedHashMap<>();
        Expr stencil = in.get(0, 1)
                .minus(a)
                .times(factor.expr())
                .plus(in.moved(0, -1).get(1, 1).over(in.get(2, -1)));
        kinds.put(
                "stencil",
                out -> List.of(
                        new Task(new Kernel("check").store(field(out), stencil), inner),
                        new Task(new Kernel("check").store(field(out), stencil.negate()), inner.with(0, 1, 4))));
        Expr functions = Expr.sum(EnumSet.range(Op.ADD, Op.ERFC).stream()
                .map(op -> Expr.apply(op, op == Op.ACOSH ? a.plus(Expr.ONE) : a, in.get(0, 1), in.get(0, -1)))
                .toList());
        kinds.put("functions", out -> List.of(new Task(new Kernel("check").store(field(out), functions), inner)));
        Expr table = Expr.lookup(new StepFunction(new double[] {0, 0.3, 0.5, 1}, new double[] {2, 7, 3}), a);
        kinds.put("table", out -> List.of(new Task(new Kernel("check").store(field(out), table), inner)));
        kinds.put("reductions", out -> {
            Totals totals = new Totals(device, 3);
            Kernel all = new Kernel("check")
                    .sum(totals, 0, a.times(1e-3))
                    .reduce(Reduction.Kind.MAX, totals, 1, a.negate())
                    .reduce(Reduction.Kind.MIN, totals, 2, a);
            return List.of(
                    new Task(all, inner),
                    new Task(new Kernel("check").store(out.element(), totals.along(0, 0)), Box.of(3)));
        });
        Buffer indices = device.constant(new Random(2).ints(SIZE, 0, SIZE).toArray());
        Function<Buffer, Task> gather = out -> new Task(
                new Kernel("check")
                        .run(new Script("for (int m = i; m < min(i + 3, size); m++) { out[i] += in[indices[m]]; }\n")
                                .with("out", out)
                                .with("in", input)
                                .with("indices", indices)
                                .with("size", SIZE)
                                .writes("out")),
                Box.of(WIDTH * HEIGHT));
        kinds.put("script", out -> List.of(gather.apply(out)));
        kinds.put("gathered", out -> {
            Buffer first = device.doubles(SIZE);
            return List.of(
                    gather.apply(first),
                    new Task(
                            new Kernel("check")
                                    .store(field(out), field(first).moved(0, 1).get(1, 1)),
                            inner.layer(2, 0)));
        });
        kinds.put("floats", out -> {
            // Small whole numbers, on which every way of rounding agrees.
            Element whole = field(device.allocate(NumberType.FLOAT, SIZE));
            Element mixed = field(device.allocate(NumberType.FLOAT, SIZE));
            Expr single =
                    whole.get(0, 1).times(factor.expr()).minus(whole.get(1, -1).times(0.25));
            return List.of(
                    new Task(new Kernel("check").store(whole, a.times(64).map(Op.FLOOR)), Box.of(WIDTH, HEIGHT, DEPTH)),
                    new Task(new Kernel("check").store(mixed, single), inner),
                    new Task(new Kernel("check").store(field(out), mixed.get().times(a)), inner));
        });
        Map<String, double[]> results = new LinkedHashMap<>();
        kinds.forEach((kind, tasks) -> {
            Buffer out = device.doubles(SIZE);
            device.launch(tasks.apply(out)).run();
            results.put(kind, device.download(out));
        });
        return results;
    }
}
