package org.molten.solver.linear;

import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Scalar;
import org.molten.kernels.Slot;
import org.molten.kernels.Task;
import org.molten.kernels.Totals;
import org.molten.kernels.expr.Expr;

/** Operations on vectors that are as long as the solution, in which each unknown has an equal block. */
public final class Vectors {
    private final Device device;
    private final int length;
    private final int unknowns;
    private final Workspace workspace;
    private final Slot first = new Slot();
    private final Slot second = new Slot();
    private final Slot result = new Slot();
    private final Scalar firstWeight = new Scalar();
    private final Scalar secondWeight = new Scalar();
    private final Totals total;
    private final Launch copy;
    private final Launch fill;
    private final Launch combine;
    private final Launch largest;

    public Vectors(Device device, int length, int unknowns) {
        this(device, length, unknowns, new Workspace(device.doubles(length), device.doubles(length)));
    }

    private Vectors(Device device, int length, int unknowns, Workspace workspace) {
        this.device = device;
        this.length = length;
        this.unknowns = unknowns;
        this.workspace = workspace;
        total = new Totals(device, 1);
        Expr x = first.element().get();
        Expr sum = firstWeight
                .expr()
                .times(x)
                .plus(secondWeight.expr().times(second.element().get()));
        copy = Launch.lazily(() -> launch(new Kernel("copy").store(result.element(), x)));
        fill = Launch.lazily(() -> launch(new Kernel("fill").store(result.element(), firstWeight.expr())));
        combine = Launch.lazily(() -> launch(new Kernel("combine").store(result.element(), sum)));
        largest = Launch.lazily(() -> launch(new Kernel("largest").largest(total, 0, x)));
    }

    /** The same vectors and workspace, with new ones allocated from an inner scope. */
    public Vectors scope() {
        return new Vectors(device.scope(), length, unknowns, workspace);
    }

    public Device device() {
        return device;
    }

    public int length() {
        return length;
    }

    public int unknowns() {
        return unknowns;
    }

    /** The entries of one unknown. */
    public Box block(int unknown) {
        return Box.range(length / unknowns * unknown, length / unknowns * (unknown + 1));
    }

    public Workspace workspace() {
        return workspace;
    }

    public Buffer allocate() {
        return device.doubles(length);
    }

    /** A launch of a kernel over the vectors' entries. */
    public Launch launch(Kernel kernel) {
        return device.launch(kernel, Box.of(length));
    }

    /** A launch of one kernel for each unknown, over its block. */
    public Launch launchEach(IntFunction<Kernel> ofUnknown) {
        return device.launch(IntStream.range(0, unknowns)
                .mapToObj(unknown -> new Task(ofUnknown.apply(unknown), block(unknown)))
                .toList());
    }

    public void copy(Buffer from, Buffer to) {
        first.set(from);
        result.set(to);
        copy.run();
    }

    public void fill(double value, Buffer to) {
        firstWeight.set(value);
        result.set(to);
        fill.run();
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
        return total.read()[0];
    }
}
