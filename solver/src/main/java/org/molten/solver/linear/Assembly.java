package org.molten.solver.linear;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.operator.Operator;
import org.molten.discretizations.operator.Sparsity;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Slot;
import org.molten.kernels.SparsePattern;

/** Fills an operator's stage matrix on the device, by probing. */
final class Assembly {
    /** An infinite slope, as of sqrt(u) at 0, is left out: Newton's method needs only an approximate matrix. */
    private static final String EXTRACT = """
            for (int e = rowStarts[i]; e < rowStarts[i + 1]; e++) {
                if (probe[columns[e]] != 0.0) { values[e] = fabs(product[i]) < INFINITY ? product[i] : 0.0; }
            }
            """;

    private final Operator operator;
    private final Vectors vectors;
    private final StageMatrix matrix;
    private final Prober prober;
    private final Slot values = new Slot();
    private final Launch revealBoth;
    private @Nullable Launch rescale;
    private @Nullable Buffer factors;
    private @Nullable Buffer rowSums;

    Assembly(Operator operator, Vectors vectors) {
        this.operator = operator;
        this.vectors = vectors;
        Device device = operator.device();
        Sparsity sparsity = operator.sparsity();
        matrix = new StageMatrix(device, new SparsePattern(sparsity.rowStarts(), sparsity.columns()));
        prober = new Prober(operator, vectors, sparsity.across(), sparsity.up());
        Launch extract = vectors.launch(new Kernel("extract")
                .run(matrix.pattern()
                        .script(device, EXTRACT)
                        .with(prober.names())
                        .with("values", values))
                .costing(4));
        revealBoth = () -> {
            prober.multiply(1, 0);
            values.set(matrix.stiffness());
            extract.run();
            prober.multiply(0, 1);
            values.set(matrix.mass());
            extract.run();
        };
    }

    Model model() {
        return operator.model();
    }

    StageMatrix matrix() {
        return matrix;
    }

    /** Row factors that make a diffusion operator nearly symmetric. They are valid after the next update. */
    Buffer symmetrisingFactors() {
        if (factors == null) {
            factors = vectors.allocate();
            RowScaling scaling = new RowScaling(model(), vectors.device(), matrix.stiffness(), matrix.pattern()::find);
            rescale = Launch.sequence(List.of(scaling::update, scaling.writeFactors(factors)));
        }
        return factors;
    }

    /** The sums of K's rows, free of the entries' rounding. They are valid after the next update. */
    Buffer rowSums() {
        if (rowSums == null) {
            rowSums = vectors.allocate();
        }
        return rowSums;
    }

    void update(double t, Buffer u, Buffer k) {
        operator.moveTo(t, u, k);
        prober.forEachColour(revealBoth);
        for (int c = 0; rowSums != null && c < model().components(); c++) {
            prober.chooseWhole(c);
            Buffer sums = prober.multiply(1, 0);
            vectors.combine(c == 0 ? 0 : 1, c == 0 ? sums : rowSums, 1, sums, rowSums);
        }
        if (rescale != null) {
            rescale.run();
        }
    }
}
