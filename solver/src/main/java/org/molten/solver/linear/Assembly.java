package org.molten.solver.linear;

import org.jspecify.annotations.Nullable;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.operator.Operator;
import org.molten.discretizations.operator.Sparsity;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Scalar;
import org.molten.kernels.Script;
import org.molten.kernels.Slot;
import org.molten.kernels.SparsePattern;

/** Fills an operator's stage matrix on the device, from one Jacobian product for each colour of its columns. */
final class Assembly {
    /** An infinite slope, as of sqrt(u) at 0, is left out: Newton's method needs only an approximate matrix. */
    private static final String EXTRACT = """
            for (int e = rowStarts[i]; e < rowStarts[i + 1]; e++) {
                if (colours[columns[e]] == (int) colour) { values[e] = fabs(product[i]) < INFINITY ? product[i] : 0.0; }
            }
            """;

    private final Operator operator;
    private final StageMatrix matrix;
    private final int colourCount;
    private final Scalar colour = new Scalar();
    private final Slot values = new Slot();
    private final Buffer probe;
    private final Buffer product;
    private final Launch fillProbe;
    private final Launch extract;
    private @Nullable RowScaling scaling;

    Assembly(Operator operator) {
        this.operator = operator;
        Device device = operator.device();
        Sparsity sparsity = operator.sparsity();
        matrix = new StageMatrix(device, new SparsePattern(sparsity.rowStarts(), sparsity.columns()));
        colourCount = sparsity.colourCount();
        Box rows = Box.line(operator.model().size());
        probe = device.doubles(rows.size());
        product = device.doubles(rows.size());
        Script names = new Script("")
                .with("colours", device.constant(sparsity.colours()))
                .with("colour", colour)
                .with("probe", probe)
                .with("product", product)
                .with("values", values);
        fillProbe = device.launch(
                new Kernel("probe").run(new Script("probe[i] = colours[i] == (int) colour ? 1.0 : 0.0;\n").with(names)),
                rows);
        extract = device.launch(
                new Kernel("extract")
                        .run(matrix.pattern().script(device, EXTRACT).with(names))
                        .costing(4),
                rows);
    }

    Model model() {
        return operator.model();
    }

    StageMatrix matrix() {
        return matrix;
    }

    /** Row factors that make a diffusion operator nearly symmetric. They are valid after the next update. */
    Buffer symmetrisingFactors() {
        if (scaling == null) {
            scaling = new RowScaling(model(), matrix);
        }
        return scaling.factors();
    }

    void update(double t, Buffer u, Buffer k) {
        operator.moveTo(t, u, k);
        for (int c = 0; c < colourCount; c++) {
            colour.set(c);
            fillProbe.run();
            reveal(1, 0, matrix.stiffness());
            reveal(0, 1, matrix.mass());
        }
        if (scaling != null) {
            scaling.update();
        }
    }

    private void reveal(double stateWeight, double rateWeight, Buffer target) {
        operator.multiply(stateWeight, rateWeight, probe, product);
        values.set(target);
        extract.run();
    }
}
