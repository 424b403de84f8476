package org.molten.solver.linear.assembly;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Side;
import org.molten.discretizations.model.Model;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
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
public final class RowScaling {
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
    private final double[][] widths;
    private final int[] rows;
    private final int[] places;
    private final Buffer factors;
    private final Launch update;

    /** {@code find} gives the index of K's entry for a row and a column, or a negative number. */
    public RowScaling(Model model, RowPlaces placing, Device device, Buffer stiffness, IntBinaryOperator find) {
        this.model = model;
        this.device = device;
        grid = model.grid();
        // The first axis carries the number of nodes, so that a usual cell has the volume 1.
        widths = IntStream.range(0, grid.dimensions())
                .mapToObj(axis -> IntStream.range(0, grid.axis(axis).size())
                        .mapToDouble(k -> model.share(axis, k) * (axis == 0 ? grid.size() : 1))
                        .toArray())
                .toArray(double[][]::new);
        rows = placing.conditionRows();
        places = Arrays.stream(rows).map(placing::of).toArray();
        factors = device.doubles(rows.length);
        int[][] entries = new int[3][rows.length];
        double[] volumes = new double[rows.length];
        for (int k = 0; k < rows.length; k++) {
            int row = rows[k];
            Side side = requireNonNull(placing.sideOf(row));
            int partner = nearestEquation(placing, row, side);
            volumes[k] = 1;
            for (int axis = 0; axis < widths.length; axis++) {
                volumes[k] *= widths[axis][grid.block().position(partner, axis)];
            }
            entries[0][k] = find.applyAsInt(partner + places[k] - row, partner - side.inwardStep(grid.block()));
            entries[1][k] = find.applyAsInt(row, row + side.inwardStep(grid.block()));
            entries[2][k] = find.applyAsInt(row, row);
        }
        Script script = new Script(SCALE)
                .with("couplings", device.constant(entries[0]))
                .with("inwards", device.constant(entries[1]))
                .with("diagonals", device.constant(entries[2]))
                .with("volumes", device.constant(volumes))
                .with("stiffness", stiffness)
                .with("factors", factors)
                .writes("factors");
        update = device.launch(new Kernel("row_scaling").run(script), Box.of(rows.length));
    }

    /** The row next inside a condition's. At an edge or a corner, that lies diagonally. */
    private int nearestEquation(RowPlaces placing, int row, Side side) {
        Set<Side> passed = EnumSet.noneOf(Side.class);
        int partner = row;
        for (Side next = side; next != null && passed.add(next); next = placing.sideOf(partner)) {
            partner += next.inwardStep(grid.block());
        }
        return partner;
    }

    public void update() {
        update.run();
    }

    /** An equation's factor, at a kernel's node. */
    public Expr volume() {
        // The factors that are the same along a row are multiplied first.
        Expr product = Expr.ONE;
        for (int axis = widths.length - 1; axis >= 0; axis--) {
            product = product.times(device.constant(widths[axis]).along(axis).get());
        }
        return product;
    }

    /** A script for each condition's row, which sees {@code rows}, their {@code places} and their {@code factors}. */
    public Task atConditions(String name, Script script) {
        script.with("rows", device.constant(rows))
                .with("places", device.constant(places))
                .with("factors", factors);
        return new Task(new Kernel(name).run(script), Box.of(rows.length));
    }

    /** Writes the factor of every row. */
    Launch writeFactors(Buffer all) {
        Kernel equations = new Kernel("volumes");
        for (int c = 0; c < model.components(); c++) {
            equations.store(grid.block().field(all, c), volume());
        }
        return device.launch(List.of(
                new Task(equations, grid.block().box()),
                atConditions(
                        "condition_factors",
                        new Script("all[rows[i]] = factors[i];\n")
                                .with("all", all)
                                .writes("all"))));
    }
}
