package org.molten.kernels;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.molten.kernels.cpu.CpuBackend;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Evaluator;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Op;

class RandomExpressionsTest {
    private static final List<Op> OPS = List.copyOf(EnumSet.range(Op.ADD, Op.ERFC));

    /** Operands are squeezed into each function's domain. */
    static Expr random(Random random, int depth, List<Expr> leaves, List<Op> ops) {
        if (depth == 0) {
            return random.nextInt(4) == 0
                    ? Expr.of(random.nextDouble(-2, 2))
                    : leaves.get(random.nextInt(leaves.size()));
        }
        Op op = ops.get(random.nextInt(ops.size()));

        Expr[] operands = Stream.generate(() -> random(random, depth - 1, leaves, ops))
                .limit(op.arity())
                .toArray(Expr[]::new);
        UnaryOperator<Expr> unit = a -> a.over(a.square().plus(Expr.ONE));
        switch (op) {
            case DIVIDE -> operands[1] = operands[1].square().plus(Expr.ONE);
            case SQRT, LOG, POW, ACOSH, ATAN2 ->
                operands[0] = unit.apply(operands[0]).plus(Expr.of(2));
            case ASIN, ACOS, ATANH, TAN, EXP, SINH, COSH -> operands[0] = unit.apply(operands[0]);
            default -> {}
        }
        return Expr.apply(op, operands);
    }

    @Property(seed = "2", tries = 1000)
    void derivativesAgreeWithDifferences(@ForAll long seed) {
        Random random = new Random(seed);
        Expr function = random(random, 3, List.of(Expr.leaf("a"), Expr.leaf("b")), OPS);
        double a = random.nextDouble(-1, 1);
        double b = random.nextDouble(-1, 1);
        DoubleUnaryOperator value = shift -> new Evaluator(function).at(symbol -> symbol.equals("a") ? a + shift : b);
        double slope = new Evaluator(Derivatives.partial(function, "a")).at(symbol -> symbol.equals("a") ? a : b);
        assertThat(slope)
                .isCloseTo(
                        (value.applyAsDouble(1e-6) - value.applyAsDouble(-1e-6)) / 2e-6,
                        within(1e-6 * (1 + Math.abs(slope))));
    }

    @Property(seed = "5", tries = 300)
    void aLineOfValuesAgreesWithSinglePoints(@ForAll long seed) {
        Random random = new Random(seed);
        Evaluator function =
                new Evaluator(random(random, random.nextInt(4), List.of(Expr.leaf("a"), Expr.leaf("b")), OPS));
        double[] points = random.doubles(1 + random.nextInt(5), -1, 1).toArray();
        double[] expected = Arrays.stream(points)
                .map(a -> function.at(symbol -> symbol.equals("a") ? a : 0.3))
                .toArray();
        assertThat(function.along("a", points, symbol -> 0.3)).containsExactly(expected);
    }

    /** Checks a kernel of several random expressions against the plain evaluator, and returns its results. */
    static double[] checkKernel(Device device, long seed, int expressions, List<Op> ops) {
        Random random = new Random(seed);
        int size = 1 + random.nextInt(700);
        double[] input = random.doubles(size + 2, -1, 1).toArray();
        Element source = device.constant(input).element();
        List<Expr> roots = Stream.generate(() -> random(random, 3, List.of(source.get(), source.get(0, 2)), ops))
                .limit(expressions)
                .toList();
        Buffer output = device.doubles((long) size * expressions);
        Kernel kernel = new Kernel("random");
        IntStream.range(0, expressions)
                .forEach(k -> kernel.store(output.element().offset(k * size), roots.get(k)));
        device.launch(kernel, Box.of(size)).run();
        double[] results = device.download(output);
        for (int k = 0; k < results.length; k++) {
            int point = k % size;
            double expected =
                    new Evaluator(roots.get(k / size)).at(symbol -> input[point + ((Element) symbol).shift()]);
            assertThat(results[k]).isCloseTo(expected, within(1e-12 * (1 + Math.abs(expected))));
        }
        return results;
    }

    @Property(seed = "3", tries = 25)
    void kernelsAgreeWithTheEvaluator(@ForAll long seed) {
        try (Device device = new Device(new CpuBackend(2))) {
            checkKernel(device, seed, 1 + Math.floorMod(seed, 60), OPS);
        }
    }

    @Property(seed = "4", tries = 25)
    void vectorKernelsAgreeWithPlainOnesExactly(@ForAll long seed) {
        assertThat(CpuBackend.hasSimd()).isTrue();
        List<Op> exact = OPS.stream().filter(op -> !op.isCostly()).toList();
        try (Device plain = new Device(new CpuBackend(1, CpuBackend.Simd.NEVER));
                Device vector = new Device(new CpuBackend(1, CpuBackend.Simd.ALWAYS))) {
            assertThat(checkKernel(vector, seed, 3, exact))
                    .containsExactly(checkKernel(plain, seed, 3, exact), within(0.0));
        }
    }
}
