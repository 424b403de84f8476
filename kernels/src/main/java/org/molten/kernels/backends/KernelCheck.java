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
import org.molten.kernels.Scalar;
import org.molten.kernels.Script;
import org.molten.kernels.Task;
import org.molten.kernels.cpu.CpuDevice;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Op;
import org.molten.kernels.expr.StepFunction;

/** Runs one kernel of each kind on a device and on the cpu back end, at sizes that fill no group or vector evenly. */
public final class KernelCheck {
    /** Functions may differ in their last few bits, and sums in their order. */
    public static final double TOLERANCE = 1e-12;

    private static final int WIDTH = 261;
    private static final int HEIGHT = 5;
    private static final int SIZE = WIDTH * HEIGHT;

    private KernelCheck() {}

    /** For each kind of kernel, the largest relative difference from the cpu back end. */
    public static Map<String, Double> differences(Device device) {
        Map<String, Double> differences = new LinkedHashMap<>();
        try (Device reference = new CpuDevice(1, CpuDevice.Simd.NEVER)) {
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

    private static Map<String, double[]> results(Device device) {
        Buffer input = device.constant(new Random(1).doubles(SIZE, 0.1, 0.9).toArray());
        Element in = input.grid(0, WIDTH);
        Expr a = in.get();
        Scalar factor = new Scalar();
        factor.set(-1.75);
        Box inner = new Box(1, WIDTH - 1, 1, HEIGHT - 1);
        Map<String, Function<Buffer, List<Task>>> kinds = new LinkedHashMap<>();
        Expr stencil =
                in.get(1, 0).minus(a).times(factor.expr()).plus(in.get(-1, 1).over(in.get(0, -1)));
        kinds.put("stencil", out -> List.of(new Task(new Kernel("check").store(out.grid(0, WIDTH), stencil), inner)));
        Expr functions = Expr.sum(EnumSet.range(Op.ADD, Op.ERFC).stream()
                .map(op -> Expr.apply(op, op == Op.ACOSH ? a.plus(Expr.ONE) : a, in.get(1, 0), in.get(-1, 0)))
                .toList());
        kinds.put(
                "functions", out -> List.of(new Task(new Kernel("check").store(out.grid(0, WIDTH), functions), inner)));
        Expr table = Expr.lookup(new StepFunction(new double[] {0, 0.3, 0.5, 1}, new double[] {2, 7, 3}), a);
        kinds.put("table", out -> List.of(new Task(new Kernel("check").store(out.grid(0, WIDTH), table), inner)));
        kinds.put(
                "reductions",
                out -> List.of(
                        new Task(new Kernel("check").sum(out, 0, a.times(1e-3)).largest(out, 1, a.negate()), inner)));
        Buffer indices = device.constant(new Random(2).ints(SIZE, 0, SIZE).toArray());
        Function<Buffer, Task> gather = out -> new Task(
                new Kernel("check")
                        .run(new Script("for (int k = i; k < min(i + 3, size); k++) { out[i] += in[indices[k]]; }\n")
                                .with("out", out)
                                .with("in", input)
                                .with("indices", indices)
                                .with("size", SIZE)),
                Box.line(SIZE));
        kinds.put("script", out -> List.of(gather.apply(out)));
        kinds.put("gathered", out -> {
            Buffer first = device.doubles(SIZE);
            return List.of(
                    gather.apply(first),
                    new Task(
                            new Kernel("check")
                                    .store(
                                            out.grid(0, WIDTH),
                                            first.grid(0, WIDTH).get(1, 1)),
                            inner));
        });
        kinds.put("floats", out -> {
            // Small whole numbers, on which every way of rounding agrees.
            Element whole = device.allocate(NumberType.FLOAT, SIZE).grid(0, WIDTH);
            Element mixed = device.allocate(NumberType.FLOAT, SIZE).grid(0, WIDTH);
            Expr single =
                    whole.get(1, 0).times(factor.expr()).minus(whole.get(0, -1).times(0.25));
            return List.of(
                    new Task(new Kernel("check").store(whole, a.times(64).map(Op.FLOOR)), Box.of(WIDTH, HEIGHT)),
                    new Task(new Kernel("check").store(mixed, single), inner),
                    new Task(
                            new Kernel("check")
                                    .store(out.grid(0, WIDTH), mixed.get().times(a)),
                            inner));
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
