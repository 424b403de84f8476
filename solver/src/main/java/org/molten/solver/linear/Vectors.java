package org.molten.solver.linear;

import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Scalar;
import org.molten.kernels.Slot;
import org.molten.kernels.expr.Expr;

/** Operations on whole vectors of one length. */
public final class Vectors {
    private final Device device;
    private final int length;
    private final Slot first = new Slot();
    private final Slot second = new Slot();
    private final Slot result = new Slot();
    private final Scalar firstWeight = new Scalar();
    private final Scalar secondWeight = new Scalar();
    private final Buffer total;
    private final double[] host = new double[1];
    private final Buffer[] scratch;
    private final Launch copy;
    private final Launch combine;
    private final Launch largest;

    public Vectors(Device device, int length) {
        this.device = device;
        this.length = length;
        total = device.doubles(1);
        scratch = new Buffer[] {allocate(), allocate()};
        Expr x = first.element().get();
        Expr sum = firstWeight
                .expr()
                .times(x)
                .plus(secondWeight.expr().times(second.element().get()));
        copy = launch(new Kernel("copy").store(result.element(), x));
        combine = launch(new Kernel("combine").store(result.element(), sum));
        largest = launch(new Kernel("largest").largest(total, 0, x));
    }

    public Device device() {
        return device;
    }

    public Buffer allocate() {
        return device.doubles(length);
    }

    /** One of two vectors that a Newton iteration, an assembly and an error estimate take turns to use. */
    public Buffer scratch(int number) {
        return scratch[number];
    }

    /** A launch of a kernel over the vectors' entries. */
    public Launch launch(Kernel kernel) {
        return device.launch(kernel, Box.line(length));
    }

    public void copy(Buffer from, Buffer to) {
        first.set(from);
        result.set(to);
        copy.run();
    }

    /** to = a·x + b·y. */
    public void combine(double a, Buffer x, double b, Buffer y, Buffer to) {
        firstWeight.set(a);
        first.set(x);
        secondWeight.set(b);
        second.set(y);
        result.set(to);
        combine.run();
    }

    /** The largest magnitude; NaN if any entry is. */
    public double largest(Buffer x) {
        first.set(x);
        largest.run();
        device.read(total, host);
        return host[0];
    }
}
