package org.molten.solver.linear.krylov;

import java.util.Arrays;
import java.util.List;
import org.molten.kernels.ArrayRef;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Slot;
import org.molten.kernels.Totals;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Op;
import org.molten.solver.linear.Vectors;

/**
 * The inner product of a Krylov method. In a system, it weights each unknown by the size of its own first correction, so
 * that a large unknown cannot hide a small one, whatever their units.
 */
public final class InnerProduct {
    private final Vectors vectors;
    private final int blockLength;
    private final double[] floors;
    private final Buffer floorsOnDevice;
    private final Slot first = new Slot();
    private final Expr weight;
    private final Launch measure;
    private final Totals largest;
    private final Totals square;
    private final Launch norm;

    public InnerProduct(Vectors vectors) {
        this.vectors = vectors;
        Device device = vectors.device();
        int unknowns = vectors.unknowns();
        blockLength = vectors.length() / unknowns;
        floors = new double[unknowns];
        floorsOnDevice = device.doubles(unknowns);
        Buffer weights = device.doubles(unknowns);
        largest = new Totals(device, unknowns);
        weight = unknowns == 1 ? Expr.ONE : weights.along(1).get();
        Expr size = largest.along(0, 0).plus(floorsOnDevice.element().get());
        measure = Launch.lazily(() -> Launch.sequence(List.of(
                vectors.launchEach(c -> new Kernel("largest")
                        .largest(largest, c, first.element().get())),
                device.launch(
                        new Kernel("unknown_weights")
                                .store(weights.element(), Expr.ONE.over(size).map(Op.FINITE)),
                        Box.of(unknowns)))));
        square = new Totals(device, 1);
        Expr x = entry(first).get();
        norm = Launch.lazily(() -> launch(new Kernel("norm").sum(square, 0, term(x, x))));
    }

    /** With the weights of the last solve. */
    public double norm(Buffer vector) {
        first.set(vector);
        norm.run();
        return Math.sqrt(square.read()[0]);
    }

    /** For each unknown, a change that is too small to matter. No unknown is weighted as if it were smaller. */
    public void setFloors(double[] negligible) {
        System.arraycopy(negligible, 0, floors, 0, floors.length);
    }

    /** Raises each floor to the unknown's size in a vector. */
    public void raiseFloors(Buffer vector) {
        first.set(vector);
        measure.run();
        double[] sizes = largest.read();
        Arrays.setAll(floors, c -> Math.max(floors[c], sizes[c]));
    }

    /** Takes the weights from a solve's first preconditioned residual. */
    void begin(Buffer correction) {
        if (floors.length > 1) {
            vectors.device().write(floors, floorsOnDevice);
            first.set(correction);
            measure.run();
        }
    }

    Vectors vectors() {
        return vectors;
    }

    /** A vector's entry, in a kernel for {@link #launch}. */
    Element entry(ArrayRef vector) {
        return vector.matrix(0, blockLength);
    }

    /** One entry's term of the inner product. */
    Expr term(Expr a, Expr b) {
        return weight.times(a).times(weight.times(b));
    }

    Launch launch(Kernel kernel) {
        return vectors.device().launch(kernel, Box.of(blockLength, floors.length));
    }
}
