package org.molten.solver.time;

import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.molten.kernels.Buffer;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Scalar;
import org.molten.kernels.Slot;
import org.molten.kernels.Totals;
import org.molten.kernels.expr.Expr;
import org.molten.solver.linear.Vectors;

/**
 * The largest of |e| / (atol + rtol·max(|u|, |v|)), for an error e between the states u and v. With fronts, it is the mean of |e|
 * over the largest divisor.
 */
public final class ErrorNorm {
    private final Slot error = new Slot();
    private final Slot before = new Slot();
    private final Slot after = new Slot();
    private final double[] atol;

    private final boolean mean;
    private final Totals largest;
    private final Launch measure;

    public static ErrorNorm of(Vectors vectors, TimeOptions options) {
        return new ErrorNorm(vectors, options.atol(), options.rtol(), options.averagesError());
    }

    /** The largest |e| itself. */
    public static ErrorNorm absolute(Vectors vectors) {
        return new ErrorNorm(
                vectors,
                DoubleStream.generate(() -> 1).limit(vectors.unknowns()).toArray(),
                0,
                false);
    }

    private ErrorNorm(Vectors vectors, double[] atol, double rtol, boolean mean) {
        this.atol = atol;

        this.mean = mean;
        largest = new Totals(vectors.device(), (mean ? 2 : 1) * vectors.unknowns());
        Expr relative = rtol == 0
                ? Expr.ZERO
                : Scalar.of(rtol)
                        .expr()
                        .times(before.element()
                                .get()
                                .abs()
                                .max(after.element().get().abs()));
        measure = vectors.device()
                .whenNeeded(() -> vectors.launchEach(c -> {
                    Expr share =
                            error.element().get().over(Scalar.of(atol[c]).expr().plus(relative));
                    return mean
                            ? new Kernel("mean_error")
                                    .sum(
                                            largest,
                                            c,
                                            error.element()
                                                    .get()
                                                    .abs()
                                                    .times(Scalar.of(1.0
                                                                    / vectors.block(c)
                                                                            .size())
                                                            .expr()))
                                    .largest(largest, atol.length + c, relative)
                            : new Kernel("error_norm").largest(largest, c, share);
                }));
    }

    /** The norm of each unknown's part. The next call overwrites the array. */
    public double[] ofEach(Buffer e, State from, State to) {
        error.set(e);
        before.set(from.u);
        after.set(to.u);
        measure.run();
        double[] totals = largest.read();
        return mean
                ? IntStream.range(0, atol.length)
                        .mapToDouble(c -> totals[c] / (atol[c] + totals[atol.length + c]))
                        .toArray()
                : totals;
    }

    public double of(Buffer e, State from, State to) {
        double worst = 0;
        for (double part : ofEach(e, from, to)) {
            worst = Math.max(worst, part);
        }
        return worst;
    }
}
