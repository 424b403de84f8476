package org.molten.solver.control;

import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.molten.kernels.Buffer;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Reduction;
import org.molten.kernels.Scalar;
import org.molten.kernels.Slot;
import org.molten.kernels.Totals;
import org.molten.kernels.expr.Expr;
import org.molten.solver.linear.Vectors;

/**
 * The largest of |e| / (atol + rtol·max(|u|, |v|)), for an error e between the states u and v. With fronts, it is the mean of |e| over
 * the largest divisor. The same pass shows v's extremes to the {@link Scales}.
 */
public final class ErrorNorm {
    private final Slot error = new Slot();
    private final Slot before = new Slot();
    private final Slot after = new Slot();
    private final @Nullable Scales scales;
    private final int count;
    private final Scalar[] atol;
    private final Scalar[] rtol;
    private final boolean mean;

    /** The least and the greatest v of each unknown in turn, then each one's error, and then each one's largest divisor. */
    private final Totals totals;

    private final Launch measure;

    public static ErrorNorm of(Vectors vectors, Scales scales, TimeOptions options) {
        return new ErrorNorm(vectors, scales, options.averagesError(), UnaryOperator.identity());
    }

    /** The norm of an expression in each entry of the vector that is given, which saves a pass to store it. */
    public static ErrorNorm of(Vectors vectors, Scales scales, UnaryOperator<Expr> ofEntry) {
        return new ErrorNorm(vectors, scales, false, ofEntry);
    }

    /** The largest |e| itself. */
    public static ErrorNorm absolute(Vectors vectors) {
        return new ErrorNorm(vectors, null, false, UnaryOperator.identity());
    }

    private ErrorNorm(Vectors vectors, @Nullable Scales scales, boolean mean, UnaryOperator<Expr> ofEntry) {
        this.scales = scales;
        this.mean = mean;
        count = vectors.unknowns();
        atol = Stream.generate(Scalar::new).limit(count).toArray(Scalar[]::new);
        rtol = Stream.generate(Scalar::new).limit(count).toArray(Scalar[]::new);
        totals = new Totals(vectors.device(), 4 * count);
        double nodes =
                mean ? vectors.device().ranks().sum((double) vectors.block(0).size()) : 0;
        measure = vectors.device()
                .whenNeeded(() -> vectors.launchEach(
                        c -> kernel(c, ofEntry.apply(error.element().get()), nodes)));
    }

    private Kernel kernel(int c, Expr e, double nodes) {
        Expr v = after.element().get();
        Kernel kernel = new Kernel(mean ? "mean_error" : "error_norm");
        if (scales == null) {
            return kernel.largest(totals, 2 * count + c, e);
        }
        Expr divisor = atol[c].expr()
                .plus(rtol[c].expr().times(before.element().get().abs().max(v.abs())));
        kernel.reduce(Reduction.Kind.MIN, totals, 2 * c, v).reduce(Reduction.Kind.MAX, totals, 2 * c + 1, v);
        return mean
                ? kernel.sum(
                                totals,
                                2 * count + c,
                                e.abs().times(Scalar.of(1.0 / nodes).expr()))
                        .largest(totals, 3 * count + c, divisor)
                : kernel.largest(totals, 2 * count + c, e.over(divisor));
    }

    /** The norm of each unknown's part. */
    public double[] ofEach(Buffer e, State from, State to) {
        error.set(e);
        before.set(from.u);
        after.set(to.u);
        double[] read = measure();
        double[] measured = scales != null && scales.see(Arrays.copyOf(read, 2 * count)) ? measure() : read;
        double[] norms = Arrays.copyOfRange(measured, 2 * count, 3 * count);
        for (int c = 0; mean && c < count; c++) {
            norms[c] /= measured[3 * count + c];
        }
        return norms;
    }

    private double[] measure() {
        for (int c = 0; scales != null && c < count; c++) {
            atol[c].set(scales.atol(c));
            rtol[c].set(scales.rtol(c));
        }
        measure.run();
        return totals.read();
    }

    public double of(Buffer e, State from, State to) {
        return Arrays.stream(ofEach(e, from, to)).reduce(0, Math::max);
    }
}
