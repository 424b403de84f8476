package org.molten.solver.time;

import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Scalar;
import org.molten.kernels.Slot;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Op;
import org.molten.solver.linear.Vectors;

/** The largest of |e| / (atol + rtol·max(|u|, |v|)), for an error e between the states u and v. */
final class ErrorNorm {
    private final Device device;
    private final Buffer error;
    private final Buffer scratch;
    private final Buffer result;
    private final double[] host = new double[1];
    private final Slot before = new Slot();
    private final Slot after = new Slot();
    private final Scalar absolute = new Scalar();
    private final Scalar relative = new Scalar();
    private final Launch measure;

    ErrorNorm(Vectors vectors) {
        device = vectors.device();
        error = vectors.scratch(0);
        scratch = vectors.scratch(1);
        result = device.doubles(1);
        Expr size = Expr.apply(
                Op.MAX,
                before.element().get().map(Op.ABS),
                after.element().get().map(Op.ABS));
        Expr weighted =
                error.element().get().over(absolute.expr().plus(relative.expr().times(size)));
        measure = vectors.launch(new Kernel("error_norm").largest(result, 0, weighted));
    }

    /** Where the error to be measured goes. Any solve overwrites it. */
    Buffer error() {
        return error;
    }

    double measure(State from, State to, double atol, double rtol) {
        before.set(from.u);
        after.set(to.u);
        absolute.set(atol);
        relative.set(rtol);
        measure.run();
        device.read(result, host);
        return host[0];
    }

    /** The embedded estimate of the stepper's last step. */
    double embedded(DirkStepper stepper, State from, State to, double atol, double rtol) {
        stepper.errorRate(error, scratch);
        return (to.t - from.t) * measure(from, to, atol, rtol);
    }
}
