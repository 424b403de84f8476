package org.molten.solver.linear;

import java.util.List;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.model.Side;
import org.molten.discretizations.operator.ConditionRows;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Script;
import org.molten.kernels.SparsePattern;

/**
 * Factors for the rows of a stage matrix that make diffusion symmetric, as multigrid and CG assume. An equation is
 * weighted by its cell's volume. A condition is scaled so that it couples inwards as strongly as the equations couple
 * to it; one that does not couple inwards (Dirichlet) becomes a penalty.
 */
final class RowScaling {
    private static final String SCALE = """
            double coupling = couplings[i] < 0 ? 0.0 : stiffness[couplings[i]] * volumes[partners[i]];
            double inward = inwards[i] < 0 ? 0.0 : stiffness[inwards[i]];
            double diagonal = stiffness[diagonals[i]];
            double factor = 1.0;
            if (coupling != 0.0 && diagonal != 0.0) {
                factor = inward * diagonal < 0.0 ? coupling / inward : -1.0e4 * coupling / diagonal;
            }
            factors[rows[i]] = factor;
            """;

    private final Buffer factors;
    private final Launch update;

    RowScaling(Model model, StageMatrix matrix) {
        Device device = matrix.device();
        Grid grid = model.grid();
        SparsePattern pattern = matrix.pattern();
        double[] volumes = new double[model.size()];
        double[] widths =
                IntStream.range(0, grid.nx()).mapToDouble(grid.x()::share).toArray();
        for (int line = 0; line < model.size() / grid.nx(); line++) {
            double height = grid.size() * grid.y().share(line % grid.ny());
            for (int i = 0; i < widths.length; i++) {
                volumes[line * widths.length + i] = height * widths[i];
            }
        }
        factors = device.upload(volumes, device.doubles(volumes.length));
        int[] conditionOf = ConditionRows.of(model);
        int[] rows = IntStream.range(0, model.size())
                .filter(row -> conditionOf[row] >= 0)
                .toArray();
        int[] places = places(model);
        int[][] tables = new int[4][rows.length];
        for (int k = 0; k < rows.length; k++) {
            int row = rows[k];
            Side side = model.conditions().get(conditionOf[row]).side();
            int step = side.inward() * (side.axis() == 0 ? 1 : grid.nx());
            int partner = row + step;
            if (conditionOf[partner] >= 0
                    && model.conditions().get(conditionOf[partner]).side() != side) {
                // At a corner, the nearest equation is diagonally inside.
                Side other = model.conditions().get(conditionOf[partner]).side();
                partner += other.inward() * (other.axis() == 0 ? 1 : grid.nx());
            }
            tables[0][k] = partner;
            tables[1][k] = pattern.find(partner + places[row] - row, partner - step);
            tables[2][k] = pattern.find(row, row + step);
            tables[3][k] = pattern.find(row, row);
        }
        Script script = new Script(SCALE)
                .with("rows", device.constant(rows))
                .with("partners", device.constant(tables[0]))
                .with("couplings", device.constant(tables[1]))
                .with("inwards", device.constant(tables[2]))
                .with("diagonals", device.constant(tables[3]))
                .with("volumes", device.constant(volumes))
                .with("stiffness", matrix.stiffness())
                .with("factors", factors);
        update = device.launch(new Kernel("row_scaling").run(script), Box.line(rows.length));
    }

    Buffer factors() {
        return factors;
    }

    void update() {
        update.run();
    }

    /**
     * The row whose place each row takes in the symmetric form. If each of two equations diffuses the other's unknown, as in
     * Cahn-Hilliard and Schrödinger, a node's two conditions change places, so that each closes the equation that it belongs to.
     */
    static int[] places(Model model) {
        int size = model.grid().size();
        boolean crossed = model.components() == 2
                && IntStream.range(0, 2)
                        .allMatch(c -> Calculus.jets(model.equations().get(c)).stream()
                                .filter(jet -> jet.dx() + jet.dy() == 2)
                                .map(Jet::component)
                                .distinct()
                                .toList()
                                .equals(List.of(1 - c)));
        int[] conditionOf = ConditionRows.of(model);
        return IntStream.range(0, model.size())
                .map(row -> crossed && conditionOf[row % size] >= 0 && conditionOf[row % size + size] >= 0
                        ? (row + size) % (2 * size)
                        : row)
                .toArray();
    }
}
