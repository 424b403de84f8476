package org.molten.solver.linear.multigrid;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.operator.Colouring;
import org.molten.discretizations.operator.Footprint;
import org.molten.discretizations.operator.KernelOperator;
import org.molten.kernels.ArrayRef;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.NumberType;
import org.molten.kernels.Script;
import org.molten.kernels.Task;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Op;
import org.molten.solver.linear.Point;
import org.molten.solver.linear.Vectors;
import org.molten.solver.linear.Workspace;
import org.molten.solver.linear.assembly.Prober;
import org.molten.solver.linear.assembly.RowPlaces;
import org.molten.solver.linear.assembly.RowScaling;

/** Brings the compact operator, and right sides, into the symmetric form and the layout of multigrid's finest level. */
final class FinestLevel {
    private static final String EXCHANGE = """
            if (places[i] > rows[i]) {
                double held = product[rows[i]];
                product[rows[i]] = product[places[i]];
                product[places[i]] = held;
            }
            """;

    /** {@code homes} holds the index of each condition's row in a vector of the level. */
    private static final String LOAD_CONDITION =
            "target[homes[i]] = (real) (source[rows[i]] * factors[i] / size[0]);\n";

    private static final String SUM_CONDITION = """
            double entry = product[rows[i]] * factors[i];
            int start = planes[(homes[i] / plane * components + (int) component) * TERMS + which];
            if (start >= 0) { coefficients[start + homes[i] % plane] = (real) (fabs(entry) < INFINITY ? entry : 0.0); }
            """;

    /** Floats much smaller than this would soon be subnormal, which is slow. */
    private static final Expr NEGLIGIBLE = Expr.of(1e-22);

    final Level level;

    private final KernelOperator operator;
    private final Model model;
    private final Layout layout;
    private final Device device;
    private final Workspace workspace;
    private final RowPlaces places;
    private final Prober prober;
    private final RowScaling scaling;
    private final Script names;
    private final Launch neighbours;
    private final Launch[] sums;
    private final Launch[] masses;

    FinestLevel(KernelOperator operator, Vectors vectors, NumberType type) {
        this.operator = operator;
        model = operator.model();
        layout = model.grid().block();
        device = vectors.device();
        workspace = vectors.workspace();
        places = new RowPlaces(model);
        Footprint footprint = operator.footprint();
        level = new Level(device, type, model.grid(), model.components(), usedTerms(footprint)::get);
        prober = new Prober(
                device,
                layout,
                workspace.columns(),
                model.components(),
                Colouring.of(model.grid(), footprint.windows()));
        scaling = new RowScaling(model, places, device, level.coefficients, this::find);
        int[] homes = Arrays.stream(places.conditionRows())
                .map(places::of)
                .map(row -> level.layout.inComponent(level.place(row), layout.component(row)))
                .toArray();
        names = level.names()
                .with(prober.names())
                .with("product", workspace.rows())
                .with("homes", device.constant(homes));
        neighbours = neighbours(vectors, footprint);
        sums = new Launch[model.components()];
        masses = new Launch[model.components()];
        Arrays.setAll(sums, column -> storeSums(column, Level.SUM));
        Arrays.setAll(masses, column -> storeSums(column, Level.MASS));
    }

    private BitSet usedTerms(Footprint footprint) {
        int n = model.components();
        BitSet used = new BitSet();
        for (Footprint.Coupling coupling : footprint.couplings()) {
            for (int k = 0; k < n * Level.MASS; k++) {
                int row = k / Level.MASS;
                int which = k % Level.MASS;
                if ((row == coupling.row() || (coupling.ofCondition() && places.isCrossed()))
                        && (Level.axesOf(which) & ~coupling.axes()) == 0) {
                    used.set((row * n + coupling.column()) * Level.TERMS + which);
                }
            }
        }
        List<Expr> residuals = model.residuals();
        for (int k = 0; k < residuals.size(); k++) {
            int row = k < n ? k : model.conditions().get(k - n).component();
            Calculus.jets(residuals.get(k)).stream()
                    .filter(Jet::rate)
                    .forEach(jet -> used.set((row * n + jet.component()) * Level.TERMS + Level.MASS));
        }
        return used;
    }

    private int find(int row, int column) {
        int which = Level.SUM;
        for (int axis = 0; axis < Box.AXES; axis++) {
            which += Level.STENCIL.stride(axis)
                    * Integer.signum(layout.position(column, axis) - layout.position(row, axis));
        }
        return level.find(level.term(layout.component(places.of(row)), layout.component(column), which), row);
    }

    private void multiply(double stateWeight, double rateWeight) {
        operator.multiply(stateWeight, rateWeight, workspace.columns(), workspace.rows());
    }

    /** Probes every entry, finds the conditions' factors from them, and scales the planes. It leaves diagonals for the sums. */
    private Launch neighbours(Vectors vectors, Footprint footprint) {
        List<Task> sorting = new ArrayList<>();
        if (places.isCrossed()) {
            sorting.add(scaling.atConditions(
                    "exchange_rows", new Script(EXCHANGE).with(names).writes("product")));
        }
        sorting.add(PlaneSorter.task(level, prober, footprint.windows(), layout, workspace.rows()));
        Launch reveal = Launch.sequence(List.of(() -> multiply(1, 0), device.launch(sorting)));
        // Loading ones as a right side leaves each row's factor there.
        List<Task> scale = new ArrayList<>(load(workspace.rows(), device.constant(new double[] {1})));
        // One kernel for all planes would run out of registers.
        for (int block = 0; block < level.components * level.components; block++) {
            Expr factor = level.field(level.right, block / level.components).get();
            Kernel multiply = new Kernel("scale_planes").costing(2);
            IntStream.range(block * Level.TERMS, (block + 1) * Level.TERMS)
                    .filter(level::uses)
                    .mapToObj(level::plane)
                    .forEach(plane -> multiply.store(plane, plane.get().times(factor)));
            if (!multiply.stores().isEmpty()) {
                scale.add(new Task(multiply, layout.box()));
            }
        }
        return Launch.sequence(List.of(
                level.clear(),
                () -> prober.forEachColour(reveal),
                scaling::update,
                () -> vectors.fill(1, workspace.rows()),
                device.launch(scale)));
    }

    private Launch storeSums(int column, int which) {
        Kernel equations = new Kernel("row_sums");
        for (int row = 0; row < level.components; row++) {
            if (level.uses(level.term(row, column, which))) {
                Expr sum = layout.field(workspace.rows(), row).get().times(scaling.volume());
                equations.store(level.plane(level.term(row, column, which)), sum.map(Op.FINITE));
            }
        }
        Script conditions =
                new Script(SUM_CONDITION).with(names).with("which", which).writes("coefficients");
        return equations.stores().isEmpty()
                ? () -> {}
                : device.launch(
                        List.of(new Task(equations, layout.box()), scaling.atConditions("condition_sums", conditions)));
    }

    /** Fills the planes at a point. Unless {@code whole}, only those of the row sums. */
    void assemble(Point point, boolean whole) {
        operator.moveTo(point.t(), point.u(), point.k());
        if (whole) {
            neighbours.run();
        }
        for (int column = 0; column < sums.length; column++) {
            prober.chooseWhole(column);
            multiply(1, 0);
            sums[column].run();
            if (whole) {
                multiply(0, 1);
                masses[column].run();
            }
        }
    }

    /** Writes the level's right side: the rows of {@code source} in their places, times their factors, over {@code size[0]}. */
    List<Task> load(ArrayRef source, Buffer size) {
        Kernel equations = new Kernel("scale_rows");
        for (int c = 0; c < level.components; c++) {
            Expr value = layout.field(source, c)
                    .get()
                    .times(scaling.volume())
                    .over(size.fixed(0).get());
            equations.store(
                    level.field(level.right, c),
                    level.type == NumberType.FLOAT
                            ? value.abs().less(NEGLIGIBLE).select(Expr.ZERO, value)
                            : value);
        }
        Script conditions = new Script(LOAD_CONDITION)
                .with(names)
                .with("source", source)
                .with("target", level.right)
                .with("size", size)
                .writes("target");
        return List.of(new Task(equations, layout.box()), scaling.atConditions("scale_conditions", conditions));
    }
}
