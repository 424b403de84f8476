package org.molten.solver.linear;

import java.util.List;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Scalar;
import org.molten.kernels.Script;
import org.molten.kernels.Slot;
import org.molten.kernels.SparsePattern;
import org.molten.kernels.expr.Expr;

/** The matrices K = ∂F/∂u and M = ∂F/∂k in one sparse pattern, and their sum K + M/γ. */
final class StageMatrix {
    private static final String ROW_SUM = """
            double sum = 0.0;
            for (int e = rowStarts[i]; e < rowStarts[i + 1]; e++) { sum += mass[e]; }
            sums[i] = stiffnessSums[i] + shift * sum;
            """;

    private final Device device;
    private final SparsePattern pattern;
    private final Buffer stiffness;
    private final Buffer mass;
    private final Scalar shift = new Scalar();
    private final Slot sum = new Slot();
    private Launch add;

    StageMatrix(Device device, SparsePattern pattern) {
        this.device = device;
        this.pattern = pattern;
        stiffness = device.doubles(pattern.columns().length);
        mass = device.doubles(pattern.columns().length);
        Expr entry =
                stiffness.element().get().plus(shift.expr().times(mass.element().get()));
        add = device.launch(new Kernel("stage_matrix").store(sum.element(), entry), Box.line(pattern.columns().length));
    }

    Device device() {
        return device;
    }

    SparsePattern pattern() {
        return pattern;
    }

    Buffer stiffness() {
        return stiffness;
    }

    Buffer mass() {
        return mass;
    }

    Buffer allocateValues() {
        return device.doubles(pattern.columns().length);
    }

    /** Returns where {@link #writeSum} will also put the sums of the rows, given K's. */
    Buffer trackRowSums(Buffer stiffnessSums) {
        Buffer sums = device.doubles(pattern.rows());
        Script script = pattern.script(device, ROW_SUM)
                .with("mass", mass)
                .with("shift", shift)
                .with("stiffnessSums", stiffnessSums)
                .with("sums", sums);
        add = Launch.sequence(List.of(add, device.launch(new Kernel("row_sum").run(script), Box.line(pattern.rows()))));
        return sums;
    }

    void writeSum(double gamma, Buffer values) {
        shift.set(1 / gamma);
        sum.set(values);
        add.run();
    }
}
