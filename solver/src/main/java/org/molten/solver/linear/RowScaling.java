package org.molten.solver.linear;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.model.Side;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Script;
import org.molten.kernels.Task;
import org.molten.kernels.expr.Expr;

/**
 * Factors for the rows of a stage matrix that make diffusion symmetric, as multigrid and CG assume. An equation is
 * weighted by its cell's volume. A condition is scaled so that it couples inwards as strongly as the equations couple
 * to it; one that does not couple inwards (Dirichlet) becomes a penalty.
 */
final class RowScaling {
    private static final String SCALE = """
            double coupling = couplings[i] < 0 ? 0.0 : stiffness[couplings[i]] * volumes[i];
            double inward = inwards[i] < 0 ? 0.0 : stiffness[inwards[i]];
            double diagonal = diagonals[i] < 0 ? 0.0 : stiffness[diagonals[i]];
            double factor = 1.0;
            if (coupling != 0.0 && diagonal != 0.0) {
                factor = inward * diagonal < 0.0 ? coupling / inward : -1.0e4 * coupling / diagonal;
            }
            factors[i] = factor;
            """;

    private final Model model;
    private final Device device;
    private final Grid grid;
    private final double[] widths;
    private final double[] heights;
    private final int[] rows;
    private final int[] places;
    private final Buffer factors;
    private final Launch update;

    /** {@code find} gives the index of K's entry for a row and a column, or a negative number. */
    RowScaling(Model model, Device device, Buffer stiffness, IntBinaryOperator find) {
        this.model = model;
        this.device = device;
        grid = model.grid();
        widths = IntStream.range(0, grid.nx()).mapToDouble(grid.x()::share).toArray();
        heights = IntStream.range(0, grid.ny())
                .mapToDouble(j -> grid.size() * grid.y().share(j))
                .toArray();
        RowPlaces placing = new RowPlaces(model);
        rows = placing.conditionRows();
        places = Arrays.stream(rows).map(placing::of).toArray();
        factors = device.doubles(rows.length);
        int[][] entries = new int[3][rows.length];
        double[] volumes = new double[rows.length];
        for (int k = 0; k < rows.length; k++) {
            int row = rows[k];
            Side side = requireNonNull(placing.sideOf(row));
            int partner = row + step(side);
            Side other = placing.sideOf(partner);
            // At a corner, the nearest equation is diagonally inside.
            partner += other != null && other != side ? step(other) : 0;
            volumes[k] = widths[partner % grid.nx()] * heights[partner % grid.size() / grid.nx()];
            entries[0][k] = find.applyAsInt(partner + places[k] - row, partner - step(side));
            entries[1][k] = find.applyAsInt(row, row + step(side));
            entries[2][k] = find.applyAsInt(row, row);
        }
        Script script = new Script(SCALE)
                .with("couplings", device.constant(entries[0]))
                .with("inwards", device.constant(entries[1]))
                .with("diagonals", device.constant(entries[2]))
                .with("volumes", device.constant(volumes))
                .with("stiffness", stiffness)
                .with("factors", factors);
        update = device.launch(new Kernel("row_scaling").run(script), Box.line(rows.length));
    }

    private int step(Side side) {
        return side.inward() * (side.axis() == 0 ? 1 : grid.nx());
    }

    void update() {
        update.run();
    }

    /** An equation's factor, at a kernel's node. */
    Expr volume() {
        return device.constant(widths).element().get().times(new Element(device.constant(heights), 0, 1, 0, 0).get());
    }

    /** A script for each condition's row, which sees {@code rows}, their {@code places} and their {@code factors}. */
    Task atConditions(String name, Script script) {
        script.with("rows", device.constant(rows))
                .with("places", device.constant(places))
                .with("factors", factors);
        return new Task(new Kernel(name).run(script), Box.line(rows.length));
    }

    /** Writes the factor of every row. */
    Launch writeFactors(Buffer all) {
        Kernel equations = new Kernel("volumes");
        for (int c = 0; c < model.components(); c++) {
            equations.store(all.grid(c * grid.size(), grid.nx()), volume());
        }
        return device.launch(List.of(
                new Task(equations, Box.of(grid.nx(), grid.ny())),
                atConditions("condition_factors", new Script("all[rows[i]] = factors[i];\n").with("all", all))));
    }
}
