package org.molten.solver.linear.bending;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.grid.Side;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.operator.ConditionRows;
import org.molten.discretizations.problem.Condition;
import org.molten.kernels.ArrayRef;
import org.molten.kernels.Batch;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Scalar;
import org.molten.kernels.Script;
import org.molten.kernels.Task;
import org.molten.kernels.Totals;
import org.molten.kernels.expr.Expr;

/** Fits a finest level to one plate's part of the Jacobian, and brings right sides to it and solutions back. */
final class PlateFit {
    /** Moments near a wall are those of conditions or of balances, so the coefficients there come from this many nodes inside. */
    private static final int MARGIN = 3;

    private static final String INSIDE =
            "value = planes[origin + max(from0, min(to0, i)) + stride1 * max(from1, min(to1, j)) + stride2 * max(from2, min(to2, k))];\n";

    /** A held value goes to the lift. Any other condition is a force or a moment on the rows next to the wall. */
    private static final String LOAD = """
            double own = b[rows[i]] / moments[leads[i]];
            double other = others[i] < 0 ? 0.0 : b[rows[others[i]]] / moments[leads[others[i]]];
            right[homes[i]] = planes[stiffnesses[i] + homes[i]] * (loads[3 * i] * own + loads[3 * i + 1] * other);
            lift[homes[i]] = loads[3 * i + 2] * own;
            """;

    /** Where the equation is weaker than this share of its strongest, it is scaled as if it were not. */
    private static final double WEAKEST = 1e-10;

    final PlateLevel level;
    private final Model model;
    private final Grid grid;
    private final Device device;
    private final Plate plate;
    private final Moments moments;
    private final Expr shift;

    /** The factor of each equation, and the values that are held. */
    private final Element scale;

    private final Element lift;
    private final Totals sizes;
    private final Totals strength;

    PlateFit(Model model, Device device, Plate plate, Moments moments, Scalar shift) {
        this.model = model;
        this.device = device;
        this.plate = plate;
        this.moments = moments;
        this.shift = shift.expr();
        grid = model.grid();
        level = new PlateLevel(
                device,
                grid,
                IntStream.range(0, grid.dimensions())
                        .mapToObj(axis -> new Beam(
                                grid.axis(axis),
                                node -> model.share(axis, node),
                                List.of(plate.support(Side.of(axis, 0)), plate.support(Side.of(axis, 1)))))
                        .toList());
        scale = level.allocate();
        lift = level.allocate();
        sizes = new Totals(device, 2 * grid.dimensions());
        strength = new Totals(device, 2);
    }

    private Expr inside(Moments.Kind kind, int axis) {
        Element plane = moments.of(plate, kind, axis);
        Script script = new Script(INSIDE).with("planes", plane.array()).with("origin", plane.base());
        for (int other = 0; other < Box.AXES; other++) {
            int last = grid.axis(other).size() - 1;
            int margin = grid.axis(other).periodic() ? 0 : Math.min(MARGIN, last / 2);
            script.with("from" + other, margin)
                    .with("to" + other, last - margin)
                    .with("stride" + other, plane.stride(other));
        }
        return script.value();
    }

    /** 1 where no condition has taken the row, and otherwise 0. */
    private Expr isEquation() {
        return IntStream.range(0, grid.dimensions())
                .mapToObj(this::isEquationAlong)
                .reduce(Expr.ONE, Expr::times);
    }

    private Expr isEquationAlong(int axis) {
        return device.constant(IntStream.range(0, grid.axis(axis).size())
                        .mapToDouble(node -> plate.conditionAt(grid, axis, node) < 0 ? 1 : 0)
                        .toArray())
                .along(axis)
                .get();
    }

    /** Writes a and b. Each equation is divided by its highest derivatives' coefficient, which makes the operator nearly symmetric. */
    List<Task> stiffness() {
        List<Expr> fourths = new ArrayList<>();
        List<Expr> seconds = new ArrayList<>();
        Expr principal = Expr.ZERO;
        for (int axis = 0; axis < grid.dimensions(); axis++) {
            Expr square =
                    Scalar.of(Math.pow(level.beams.get(axis).spacing(), 2)).expr();
            Expr second = inside(Moments.Kind.SECOND, axis);
            // A second difference has a fourth moment too.
            Expr fourth = plate.bends(axis)
                    ? inside(Moments.Kind.FOURTH, axis)
                            .plus(second.times(square).times(1.0 / 12))
                    : Expr.ZERO;
            seconds.add(second);
            fourths.add(fourth);
            principal = principal.plus((plate.bends(axis) ? fourth.over(square) : second).over(square));
        }
        Kernel measure =
                new Kernel("plate_strength").sum(strength, 0, principal).largest(strength, 1, principal);
        Expr size = Expr.ZERO
                .less(strength.get(1))
                .select(principal.abs().max(strength.get(1).times(WEAKEST)), Expr.ONE);
        Expr factor =
                strength.get(0).less(Expr.ZERO).select(Expr.of(-1), Expr.ONE).over(size);
        Kernel write = new Kernel("plate_stiffness").store(scale, factor);
        for (int axis = 0; axis < grid.dimensions(); axis++) {
            // A condition's row couples only across its own side.
            Expr couples = isEquationAlong(axis).select(isEquation(), Expr.ONE);
            Expr bending = fourths.get(axis).times(factor).abs().times(couples);
            Expr stretching =
                    seconds.get(axis).times(factor).max(Expr.ZERO).times(plate.bends(axis) ? isEquation() : couples);
            write.store(level.stiffness(axis, true), bending)
                    .store(level.stiffness(axis, false), stretching)
                    .sum(sizes, 2 * axis, bending)
                    .sum(sizes, 2 * axis + 1, stretching);
        }
        return List.of(
                new Task(measure.costing(4), grid.block().box()),
                new Task(write.costing(4), grid.block().box()));
    }

    /** For each axis in turn, the sums of a and of b. */
    double[] sizes() {
        return sizes.read().clone();
    }

    /** With a rate v = (b_w - Z_ww·w)/Z_wv put into its equation, this is the factor of b_w - Z_ww·w there. Z is a row sum. */
    private Expr ofRate() {
        return plate.hasRate() ? sum(plate.row(), plate.row()).over(sum(plate.column(), plate.row())) : Expr.ZERO;
    }

    private Expr sum(int row, int column) {
        return moments.rowSum(row, column, shift);
    }

    /** Writes z. */
    Task support() {
        Expr z = sum(plate.row(), plate.column()).minus(ofRate().times(sum(plate.column(), plate.column())));
        return new Task(
                new Kernel("plate_support")
                        .store(
                                level.support(),
                                isEquation().select(z.times(scale.get()).abs(), Expr.ZERO)),
                grid.block().box());
    }

    /** Writes the level's right side, for the solution less its held values. */
    void load(ArrayRef b, Batch batch) {
        Layout layout = grid.block();
        Expr source = layout.field(b, plate.row())
                .get()
                .minus(ofRate().times(layout.field(b, plate.column()).get()));
        batch.add(new Task(new Kernel("plate_load").store(level.right, source.times(scale.get())), layout.box()))
                .add(conditions(b));
        if (plate.supports().values().stream().anyMatch(support -> support.contains(0))) {
            level.apply(
                    new Kernel("plate_lift")
                            .store(level.right, level.residual(lift).times(level.free())),
                    lift,
                    batch);
        }
    }

    private Task conditions(ArrayRef b) {
        Layout layout = grid.block();
        Map<Integer, Condition> owners = new TreeMap<>();
        ConditionRows.forEach(
                model, (row, index) -> owners.put(row, model.conditions().get(index)));
        int[] rows = owners.keySet().stream()
                .mapToInt(row -> row)
                .filter(row -> layout.component(row) == plate.column())
                .toArray();
        int[][] tables = new int[4][rows.length];
        double[] loads = new double[3 * rows.length];
        for (int k = 0; k < rows.length; k++) {
            Condition condition = requireNonNull(owners.get(rows[k]));
            Side side = condition.side();
            List<Integer> support = plate.support(side);
            int depth = condition.depth();
            int beside = rows[k] + (1 - 2 * depth) * side.inwardStep(grid.block());
            boolean paired = support.size() == 2
                    && owners.containsKey(beside)
                    && owners.get(beside).side() == side;
            tables[0][k] = level.layout.index(layout.point(rows[k]));
            tables[1][k] =
                    layout.inComponent(rows[k], layout.component(moments.of(plate, Moments.Kind.LEADING, side.axis())));
            tables[2][k] =
                    level.stiffness(side.axis(), plate.bends(side.axis())).base()
                            - level.support().base();
            tables[3][k] = paired ? Arrays.binarySearch(rows, beside) : -1;
            loads[3 * k] = load(side, depth, support.get(depth));
            loads[3 * k + 1] = paired ? load(side, depth, support.get(1 - depth)) : 0;
            loads[3 * k + 2] = support.get(depth) == 0 ? 1 : 0;
        }
        Script script = new Script(LOAD)
                .with("b", b)
                .with("rows", device.constant(rows))
                .with("homes", device.constant(tables[0]))
                .with("leads", device.constant(tables[1]))
                .with("stiffnesses", device.constant(tables[2]))
                .with("others", device.constant(tables[3]))
                .with("loads", device.constant(loads))
                .with("moments", moments.of(plate, Moments.Kind.LEADING, 0).array())
                .with("planes", level.planes)
                .with("right", level.right.array())
                .with("lift", lift.array())
                .writes("right", "lift");
        return new Task(new Kernel("plate_conditions").run(script).costing(2), Box.of(rows.length));
    }

    /** What a row near a side makes of the polynomial whose derivative of one order is 1 on the side, and whose others are 0. */
    private double load(Side side, int depth, int order) {
        Beam beam = level.beams.get(side.axis());
        double wall = beam.axis.nodes()[side.position(grid, 0)];
        return order == 0
                ? 0
                : beam.apply(
                        plate.bends(side.axis()) ? beam.bending : beam.stretching,
                        side.position(grid, depth),
                        x -> Moments.power(Math.abs(x - wall), order));
    }

    /** Writes the plate's part of x. Its rate is left at 0 where a condition has taken the row that gives it. */
    Task unload(ArrayRef b, ArrayRef x) {
        Layout layout = grid.block();
        Expr value = level.iterate.get().plus(lift.get());
        Kernel kernel = new Kernel("plate_unload").store(layout.field(x, plate.column()), value);
        if (plate.hasRate()) {
            Expr rate = layout.field(b, plate.column())
                    .get()
                    .minus(sum(plate.column(), plate.column()).times(value))
                    .over(sum(plate.column(), plate.row()));
            kernel.store(layout.field(x, plate.row()), isEquation().select(rate, Expr.ZERO));
        }
        return new Task(kernel, grid.block().box());
    }

    /** Gives the rate its other values, from its own rows of the residual b - {@code product}. */
    Task completeRate(ArrayRef b, Buffer product, Buffer diagonal, ArrayRef x) {
        Element rate = grid.block().field(x, plate.row());
        Expr own = rate.in(diagonal).get();
        Expr rest = rate.in(b).get().minus(rate.in(product).get()).over(own.select(own, sum(plate.row(), plate.row())));
        return new Task(
                new Kernel("plate_rate").store(rate, isEquation().select(rate.get(), rest)),
                grid.block().box());
    }
}
