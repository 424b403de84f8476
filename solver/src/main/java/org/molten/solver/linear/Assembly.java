package org.molten.solver.linear;

import java.util.List;
import java.util.function.IntPredicate;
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
    private List<Buffer> rowSums = List.of();

    Assembly(Operator operator, Vectors vectors) {
        this(operator, vectors, row -> true);
    }

    /** The matrix may lack the rows that are not {@code wanted}. */
    Assembly(Operator operator, Vectors vectors, IntPredicate wanted) {
        this.operator = operator;
        this.vectors = vectors;
        Device device = operator.device();
        Sparsity sparsity = operator.sparsity(wanted);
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

    /** Where the matrix will put the sums of its rows, free of the entries' rounding. */
    Buffer exactRowSums() {
        if (rowSums.isEmpty()) {
            rowSums = List.of(vectors.allocate(), vectors.allocate());
        }
        return matrix.trackRowSums(rowSums.get(0), rowSums.get(1));
    }

    void update(double t, Buffer u, Buffer k) {
        operator.moveTo(t, u, k);
        prober.forEachColour(revealBoth);
        for (int c = 0; !rowSums.isEmpty() && c < model().components(); c++) {
            prober.chooseWhole(c);
            for (int part = 0; part < 2; part++) {
                Buffer sums = prober.multiply(1 - part, part);
                vectors.combine(c == 0 ? 0 : 1, c == 0 ? sums : rowSums.get(part), 1, sums, rowSums.get(part));
            }
        }
        if (rescale != null) {
            rescale.run();
        }
    }
}
