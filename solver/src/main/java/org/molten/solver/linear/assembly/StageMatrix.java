package org.molten.solver.linear.assembly;

import java.util.List;
import org.molten.kernels.ArrayRef;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Scalar;
import org.molten.kernels.Slot;
import org.molten.kernels.SparsePattern;
import org.molten.kernels.expr.Expr;

/** The matrices K = ∂F/∂u and M = ∂F/∂k in one sparse pattern, and their sum K + M/γ. */
public final class StageMatrix {
    private final Device device;
    private final SparsePattern pattern;
    private final Buffer stiffness;
    private final Buffer mass;
    private final Scalar shift = new Scalar();
    private final Slot sum = new Slot();
    private Launch add;

    public StageMatrix(Device device, SparsePattern pattern) {
        this.device = device;
        this.pattern = pattern;
        stiffness = device.doubles(pattern.columns().length);
        mass = device.doubles(pattern.columns().length);
        add = sumOf(stiffness, mass, sum);
    }

    public Device device() {
        return device;
    }

    public SparsePattern pattern() {
        return pattern;
    }

    public Buffer stiffness() {
        return stiffness;
    }

    public Buffer mass() {
        return mass;
    }

    public Buffer allocateValues() {
        return device.doubles(pattern.columns().length);
    }

    /** Returns where {@link #writeSum} will also put other numbers of the matrix, such as its row sums, given those of K and M. */
    Buffer track(Buffer ofStiffness, Buffer ofMass) {
        Buffer sums = device.doubles(ofStiffness.length());
        add = Launch.sequence(List.of(add, sumOf(ofStiffness, ofMass, sums)));
        return sums;
    }

    private Launch sumOf(Buffer first, Buffer second, ArrayRef result) {
        Expr entry =
                first.element().get().plus(shift.expr().times(second.element().get()));
        return device.launch(new Kernel("stage_matrix").store(result.element(), entry), Box.of(first.length()));
    }

    void writeSum(double gamma, Buffer values) {
        shift.set(1 / gamma);
        sum.set(values);
        add.run();
    }
}
