package org.molten.solver.time;

import org.molten.kernels.Buffer;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Scalar;
import org.molten.kernels.Slot;
import org.molten.kernels.Totals;
import org.molten.kernels.expr.Expr;
import org.molten.solver.linear.Vectors;

/** The largest of |e| / (atol + rtol·max(|u|, |v|)), for an error e between the states u and v. */
public final class ErrorNorm {
    private final Slot error = new Slot();
    private final Slot before = new Slot();
    private final Slot after = new Slot();
    private final Totals largest;
    private final Launch measure;

    /** Each unknown has its own {@code atol}. */
    public ErrorNorm(Vectors vectors, double[] atol, double rtol) {
        largest = new Totals(vectors.device(), vectors.unknowns());
        Expr relative = rtol == 0
                ? Expr.ZERO
                : Scalar.of(rtol)
                        .expr()
                        .times(before.element()
                                .get()
                                .abs()
                                .max(after.element().get().abs()));
        measure = vectors.device()
                .whenNeeded(() -> vectors.launchEach(c -> new Kernel("error_norm")
                        .largest(
                                largest,
                                c,
                                error.element()
                                        .get()
                                        .over(Scalar.of(atol[c]).expr().plus(relative)))));
    }

    /** The norm of each unknown's part. The next call overwrites the array. */
    public double[] ofEach(Buffer e, State from, State to) {
        error.set(e);
        before.set(from.u);
        after.set(to.u);
        measure.run();
        return largest.read();
    }

    public double of(Buffer e, State from, State to) {
        double worst = 0;
        for (double part : ofEach(e, from, to)) {
            worst = Math.max(worst, part);
        }
        return worst;
    }
}
