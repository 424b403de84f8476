package org.molten.solver.linear.assembly;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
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
import org.molten.kernels.Slot;
import org.molten.kernels.SparsePattern;
import org.molten.kernels.Task;
import org.molten.solver.linear.Point;
import org.molten.solver.linear.Vectors;

/** Fills an operator's stage matrix on the device, by probing. On a shared grid, that is the matrix of this rank's block. */
public final class Assembly {
    /** An infinite slope, as of sqrt(u) at 0, is left out: Newton's method needs only an approximate matrix. */
    private static final String EXTRACT = """
            for (int e = rowStarts[i]; e < rowStarts[i + 1]; e++) {
                if (probe[columns[e]] != 0.0 && (ownNode == 0.0 || (columns[e] - i) % nodes == 0)) { values[e] = fabs(product[i]) < INFINITY ? product[i] : 0.0; }
            }
            """;

    private final Operator operator;
    private final Vectors vectors;
    private final StageMatrix matrix;
    private final Prober prober;
    private final List<Sparsity.Beyond> beyond;
    private @Nullable Border border;
    private final Slot values = new Slot();
    private final Scalar ownNode = new Scalar();
    private final boolean lumped;
    private final Launch extract;

    private @Nullable Launch rescale;
    private @Nullable Buffer factors;
    private List<Buffer> rowSums = List.of();

    public Assembly(Operator operator, Vectors vectors) {
        this(operator, vectors, row -> true);
    }

    /** The matrix may lack the rows that are not {@code wanted}. */
    public Assembly(Operator operator, Vectors vectors, IntPredicate wanted) {
        this.operator = operator;
        this.vectors = vectors;
        Device device = vectors.device();
        Sparsity sparsity = operator.sparsity(wanted);
        matrix = new StageMatrix(device, new SparsePattern(sparsity.rowStarts(), sparsity.columns()));
        prober = new Prober(
                device, model().grid().block(), vectors.workspace().columns(), groups(), sparsity.colourings());
        Kernel kernel = new Kernel("extract")
                .run(matrix.pattern()
                        .script(device, EXTRACT)
                        .with("probe", vectors.workspace().columns())
                        .with("product", vectors.workspace().rows())
                        .with("values", values)
                        .writes("values")
                        .with("ownNode", ownNode)
                        .with("nodes", model().grid().block().length()))
                .costing(4);
        extract = device.launch(filledRows(sparsity.rowStarts()).stream()
                .map(rows -> new Task(kernel, rows))
                .toList());
        lumped = model().structure().lumpedMass();
        beyond = sparsity.beyond();
    }

    /** A border's entries and dense rows are not in the pattern, so with those each component is probed alone. */
    private int[] groups() {
        return model().grid().isShared() || model().structure().nonlocal()
                ? IntStream.range(0, model().components()).toArray()
                : new ComponentGraph(matrix.pattern(), model().grid().block().length()).groups();
    }

    private void revealColour() {
        for (int part = 0; part < (lumped ? 1 : 2); part++) {
            reveal(1 - part, part, part == 0 ? matrix.stiffness() : matrix.mass());
            if (border != null) {
                border.extract(part);
            }
        }
    }

    /** The runs of rows that have entries. */
    private static List<Box> filledRows(int[] rowStarts) {
        List<Box> runs = new ArrayList<>();
        for (int row = 0, first = 0; row < rowStarts.length; row++) {
            if (row == rowStarts.length - 1 || rowStarts[row + 1] == rowStarts[row]) {
                if (row > first) {
                    runs.add(Box.range(first, row));
                }
                first = row + 1;
            }
        }
        return runs;
    }

    private Buffer multiply(double stateWeight, double rateWeight) {
        operator.multiply(
                stateWeight,
                rateWeight,
                vectors.workspace().columns(),
                vectors.workspace().rows());
        return vectors.workspace().rows();
    }

    private void reveal(double stateWeight, double rateWeight, Buffer target) {
        multiply(stateWeight, rateWeight);
        values.set(target);
        extract.run();
    }

    public Model model() {
        return operator.model();
    }

    public StageMatrix matrix() {
        return matrix;
    }

    /** What couples the block to its neighbours. It is valid after the next update. */
    public Border border() {
        border = border == null
                ? new Border(
                        beyond,
                        model().grid().layout(),
                        matrix,
                        prober,
                        vectors.workspace().rows())
                : border;
        return border;
    }

    public Vectors vectors() {
        return vectors;
    }

    /** Row factors that make a diffusion operator nearly symmetric. They are valid after the next update. */
    public Buffer symmetrisingFactors() {
        if (factors == null) {
            factors = vectors.allocate();
            RowScaling scaling = new RowScaling(
                    model(), new RowPlaces(model()), vectors.device(), matrix.stiffness(), matrix.pattern()::find);
            rescale = Launch.sequence(List.of(scaling::update, scaling.writeFactors(factors)));
        }
        return factors;
    }

    /** Where a scalar problem's matrix will put the sums of its rows, free of the entries' rounding. */
    public Buffer exactRowSums() {
        if (rowSums.isEmpty()) {
            rowSums = List.of(vectors.allocate(), vectors.allocate());
        }
        return matrix.track(rowSums.get(0), rowSums.get(1));
    }

    public void update(Point point) {
        operator.moveTo(point.t(), point.u(), point.k());
        ownNode.set(0);
        prober.forEachColour(this::revealColour);
        // A lumped mass needs no colours: its row sums are its entries.
        ownNode.set(1);
        for (int c = 0; (lumped || !rowSums.isEmpty()) && c < prober.groups(); c++) {
            prober.chooseWhole(c);
            if (lumped) {
                reveal(0, 1, matrix.mass());
            }
            for (int part = 0; part < rowSums.size(); part++) {
                vectors.copy(multiply(1 - part, part), rowSums.get(part));
                if (border != null) {
                    border.leaveOutOf(part, rowSums.get(part));
                }
            }
        }
        if (rescale != null) {
            rescale.run();
        }
    }
}
