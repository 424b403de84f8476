package org.molten.solver.linear;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.operator.Footprint;
import org.molten.discretizations.operator.KernelOperator;
import org.molten.kernels.ArrayRef;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.NumberType;
import org.molten.kernels.Script;
import org.molten.kernels.Task;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Op;

/** Brings the compact operator, and right sides, into the symmetric form and the layout of multigrid's finest level. */
final class FinestLevel {
    /**
     * Sorts a product into planes. An entry further away than a neighbour is added to the nearest neighbour. An infinite slope,
     * as of sqrt(u) at 0, is left out.
     */
    private static final String SORT = """
            int which = 3 * directionsY[(int) colourY * ny + j] + directionsX[(int) colourX * nx + i] + 4;
            for (int c = 0; c < components; c++) {
                int start = planes[(c * components + (int) component) * 10 + which];
                double entry = product[(c * ny + j) * nx + i];
                if (start >= 0 && fabs(entry) < INFINITY) { coefficients[start + (j + 1) * pitch + i + 1] += (real) entry; }
            }
            """;

    private static final String EXCHANGE = """
            if (places[i] > rows[i]) {
                double held = product[rows[i]];
                product[rows[i]] = product[places[i]];
                product[places[i]] = held;
            }
            """;

    /** A condition's row has the place {@code own} in the planes of component {@code c}. */
    private static final String CONDITION = """
            int c = places[i] / (nx * ny);
            int own = (places[i] / nx % ny + 1) * pitch + places[i] % nx + 1;
            double entry = source[rows[i]] * factors[i];
            """;

    private static final String LOAD_CONDITION = CONDITION + "target[c * plane + own] = (real) (entry * scale[0]);\n";

    private static final String SUM_CONDITION = CONDITION + """
            int start = planes[(c * components + (int) component) * 10 + which];
            if (start >= 0) { coefficients[start + own] = (real) (fabs(entry) < INFINITY ? entry : 0.0); }
            """;

    /** Floats much smaller than this would soon be subnormal, which is slow. */
    private static final Expr NEGLIGIBLE = Expr.of(1e-22);

    final LevelOperator level;

    private final Model model;
    private final Grid grid;
    private final Device device;
    private final RowPlaces places;
    private final Prober prober;
    private final RowScaling scaling;
    private final Script names;
    private final Launch neighbours;
    private final Launch[] sums;
    private final Launch[] masses;

    FinestLevel(KernelOperator operator, Vectors vectors, NumberType type) {
        model = operator.model();
        grid = model.grid();
        device = operator.device();
        places = new RowPlaces(model);
        Footprint footprint = operator.footprint();
        level = new LevelOperator(device, type, grid, model.components(), usedTerms(footprint)::get);
        prober = new Prober(operator, vectors, footprint.colouring(0), footprint.colouring(1));
        scaling = new RowScaling(model, device, level.coefficients, this::find);
        names = level.names("")
                .with(prober.names())
                .with("nx", grid.nx())
                .with("ny", grid.ny())
                .with("directionsX", device.constant(footprint.directions(0)))
                .with("directionsY", device.constant(footprint.directions(1)));
        neighbours = neighbours(vectors);
        sums = new Launch[model.components()];
        masses = new Launch[model.components()];
        Arrays.setAll(sums, column -> storeSums(vectors.scratch(1), column, LevelOperator.SUM));
        Arrays.setAll(masses, column -> storeSums(vectors.scratch(1), column, LevelOperator.MASS));
    }

    private BitSet usedTerms(Footprint footprint) {
        int n = model.components();
        BitSet used = new BitSet();
        for (Footprint.Coupling coupling : footprint.couplings()) {
            for (int k = 0; k < n * LevelOperator.MASS; k++) {
                int row = k / LevelOperator.MASS;
                int which = k % LevelOperator.MASS;
                if ((row == coupling.row() || (coupling.ofCondition() && places.isCrossed()))
                        && (coupling.alongX() || which % 3 == 1)
                        && (coupling.alongY() || which / 3 == 1)) {
                    used.set((row * n + coupling.column()) * LevelOperator.TERMS + which);
                }
            }
        }
        List<Expr> residuals = model.residuals();
        for (int k = 0; k < residuals.size(); k++) {
            int row = k < n ? k : model.conditions().get(k - n).component();
            Calculus.jets(residuals.get(k)).stream()
                    .filter(Jet::rate)
                    .forEach(jet -> used.set((row * n + jet.component()) * LevelOperator.TERMS + LevelOperator.MASS));
        }
        return used;
    }

    private int find(int row, int column) {
        int node = row % grid.size();
        int other = column % grid.size();
        int which = 3 * Integer.signum(other / grid.nx() - node / grid.nx())
                + Integer.signum(other % grid.nx() - node % grid.nx())
                + LevelOperator.SUM;
        int start = level.planes[level.term(places.of(row) / grid.size(), column / grid.size(), which)];
        return start < 0 ? -1 : start + level.offset(node);
    }

    /** Probes every entry, finds the conditions' factors from them, and scales the planes. It leaves diagonals for the sums. */
    private Launch neighbours(Vectors vectors) {
        Launch clear = device.launch(
                new Kernel("clear").store(level.coefficients.element(), Expr.ZERO),
                Box.line(level.coefficients.length()));
        List<Task> sorting = new ArrayList<>();
        if (places.isCrossed()) {
            sorting.add(scaling.atConditions("exchange_rows", new Script(EXCHANGE).with(names)));
        }
        sorting.add(
                new Task(new Kernel("sort").run(level.script(SORT).with(names)).costing(3), level.box()));
        Launch sort = device.launch(sorting);
        Launch reveal = () -> {
            prober.multiply(1, 0);
            sort.run();
        };
        // The vector of right sides is free, and can hold the factors.
        List<Task> scale = new ArrayList<>();
        scale.add(new Task(new Kernel("clear").store(vectors.scratch(0).element(), Expr.ONE), Box.line(model.size())));
        scale.addAll(load(vectors.scratch(0), device.constant(new double[] {1})));
        Kernel multiply = new Kernel("scale_planes").costing(level.planes.length / 4);
        for (int term = 0; term < level.planes.length; term++) {
            if (level.planes[term] >= 0) {
                Element entry = level.plane(term);
                int row = term / LevelOperator.TERMS / level.components;
                multiply.store(
                        entry, entry.get().times(level.field(level.right(), row).get()));
            }
        }
        scale.add(new Task(multiply, level.box()));
        return Launch.sequence(
                List.of(clear, () -> prober.forEachColour(reveal), scaling::update, device.launch(scale)));
    }

    private Launch storeSums(Buffer product, int column, int which) {
        Kernel equations = new Kernel("row_sums");
        for (int row = 0; row < level.components; row++) {
            if (level.planes[level.term(row, column, which)] >= 0) {
                Expr sum = product.grid(row * grid.size(), grid.nx()).get().times(scaling.volume());
                Expr finite = sum.map(Op.ABS).less(Expr.of(Double.POSITIVE_INFINITY));
                equations.store(level.plane(level.term(row, column, which)), finite.select(sum, Expr.ZERO));
            }
        }
        Script conditions =
                level.script(SUM_CONDITION).with(names).with("source", product).with("which", which);
        return equations.stores().isEmpty()
                ? () -> {}
                : device.launch(
                        List.of(new Task(equations, level.box()), scaling.atConditions("condition_sums", conditions)));
    }

    /** Fills the planes at the operator's point. Unless {@code whole}, only those of the row sums. */
    void assemble(boolean whole) {
        if (whole) {
            neighbours.run();
        }
        for (int column = 0; column < sums.length; column++) {
            prober.chooseWhole(column);
            prober.multiply(1, 0);
            sums[column].run();
            if (whole) {
                prober.multiply(0, 1);
                masses[column].run();
            }
        }
    }

    /** Writes the level's right side: the rows of {@code source} in their places, times their factors and {@code scale[0]}. */
    List<Task> load(ArrayRef source, Buffer scale) {
        Kernel equations = new Kernel("scale_rows");
        for (int c = 0; c < level.components; c++) {
            Expr value = source.grid(c * grid.size(), grid.nx())
                    .get()
                    .times(scaling.volume().times(scale.fixed(0).get()));
            equations.store(
                    level.field(level.right(), c),
                    level.type == NumberType.FLOAT
                            ? value.map(Op.ABS).less(NEGLIGIBLE).select(Expr.ZERO, value)
                            : value);
        }
        Script conditions = level.script(LOAD_CONDITION)
                .with(names)
                .with("source", source)
                .with("target", level.right())
                .with("scale", scale);
        return List.of(new Task(equations, level.box()), scaling.atConditions("scale_conditions", conditions));
    }
}
