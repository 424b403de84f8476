package org.molten.solver.linear.bending;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.operator.Colouring;
import org.molten.discretizations.operator.KernelOperator;
import org.molten.discretizations.operator.Span;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Script;
import org.molten.kernels.Task;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Op;
import org.molten.solver.linear.Point;
import org.molten.solver.linear.Vectors;
import org.molten.solver.linear.Workspace;
import org.molten.solver.linear.assembly.Prober;

/**
 * What a Jacobian does to powers of the distance from each node, along each axis. These moments give the coefficients of its
 * derivatives, however the equation was written. They are found with probes that are constant along the other axes.
 */
final class Moments {
    /** Σ entry·d⁴/24, -Σ entry·d²/2, and in a condition's row the coefficient of its highest derivative. */
    enum Kind {
        FOURTH,
        SECOND,
        LEADING
    }

    private static final String ADD = """
            double entry = product[source];
            if ((int) component == column && fabs(entry) < INFINITY) { planes[own] += entry * powers[(int) colour * size + position]; }
            """;

    private final KernelOperator operator;
    private final Device device;
    private final Grid grid;
    private final Workspace workspace;
    private final List<Plate> plates;
    private final Buffer planes;
    private final Buffer sums;
    private final Launch clear;
    private final List<Launch> probings = new ArrayList<>();

    Moments(KernelOperator operator, Vectors vectors, List<Plate> plates) {
        this.operator = operator;
        this.plates = plates;
        device = vectors.device();
        workspace = vectors.workspace();
        grid = operator.model().grid();
        int components = operator.model().components();
        planes = device.doubles((long) plates.size()
                * Kind.values().length
                * grid.dimensions()
                * grid.block().length());
        sums = device.doubles(2L * components * vectors.length());
        clear = device.launch(new Kernel("clear").store(planes.element(), Expr.ZERO), Box.of(planes.length()));
        List<Span> windows = operator.footprint().windows();
        for (int axis = 0; axis < grid.dimensions(); axis++) {
            int along = axis;
            Prober prober = new Prober(
                    device,
                    grid.block(),
                    workspace.columns(),
                    components,
                    Colouring.of(
                            grid,
                            IntStream.range(0, Box.AXES)
                                    .mapToObj(other -> other == along
                                            ? windows.get(other)
                                            : Span.identity(grid.axis(other).size()))
                                    .toList()));
            Launch add = device.launch(Task.independent(plates.stream()
                    .flatMap(plate -> Stream.of(Kind.values())
                            .map(kind -> adding(plate, kind, along, prober, windows.get(along))))
                    .toList()));
            probings.add(() -> prober.forEachColour(() -> {
                operator.multiply(1, 0, workspace.columns(), workspace.rows());
                add.run();
            }));
            for (int k = 0; axis == 0 && k < 2 * components; k++) {
                probings.add(summing(prober, k / 2, k % 2));
            }
        }
    }

    private Launch summing(Prober prober, int column, int rateWeight) {
        Launch store = device.launch(
                new Kernel("row_sums")
                        .store(
                                sums.element()
                                        .offset((2 * column + rateWeight)
                                                * workspace.rows().length()),
                                workspace.rows().element().get().map(Op.FINITE)),
                Box.of(workspace.rows().length()));
        return () -> {
            prober.chooseWhole(column);
            operator.multiply(1 - rateWeight, rateWeight, workspace.columns(), workspace.rows());
            store.run();
        };
    }

    private Task adding(Plate plate, Kind kind, int axis, Prober prober, Span window) {
        Axis along = grid.axis(axis);
        Colouring colouring = prober.colourings().get(axis);
        double[] powers = new double[colouring.count() * along.size()];
        for (int node = 0; node < along.size(); node++) {
            int order = plate.conditionAt(grid, axis, node);
            double wall = along.nodes()[2 * node < along.size() ? 0 : along.size() - 1];
            for (int other = window.low()[node]; other <= window.high()[node]; other++) {
                double x = along.position(other, false);
                powers[colouring.of(Math.floorMod(other, along.size())) * along.size() + node] = switch (kind) {
                    case FOURTH -> power(x - along.nodes()[node], 4);
                    case SECOND -> -power(x - along.nodes()[node], 2);
                    case LEADING -> order < 0 ? 0 : power(Math.abs(x - wall), order);
                };
            }
        }
        Script script = new Script(ADD)
                .with(prober.names())
                .with("colour", prober.colour(axis))
                .with("column", plate.column())
                .with("product", workspace.rows())
                .withIndex(
                        "source",
                        grid.block().field(workspace.rows(), kind == Kind.LEADING ? plate.column() : plate.row()))
                .with("planes", planes)
                .withIndex("own", of(plate, kind, axis))
                .with("powers", device.constant(powers))
                .with("size", along.size())
                .withPosition("position", axis)
                .writes("planes");
        return new Task(new Kernel("moment").run(script), grid.block().box());
    }

    /** The power whose derivative of that order is 1. */
    static double power(double x, int order) {
        return order == 0 ? 1 : x / order * power(x, order - 1);
    }

    Element of(Plate plate, Kind kind, int axis) {
        return grid.block()
                .field(
                        planes,
                        (plates.indexOf(plate) * Kind.values().length
                                                + List.of(Kind.values()).indexOf(kind))
                                        * grid.dimensions()
                                + axis);
    }

    /** What a row of K + shift·M does to a constant in one component. */
    Expr rowSum(int row, int column, Expr shift) {
        Element stiffness =
                grid.block().field(sums, 2 * column * operator.model().components() + row);
        return stiffness
                .get()
                .plus(shift.times(stiffness.offset(workspace.rows().length()).get()));
    }

    void update(Point point) {
        operator.moveTo(point.t(), point.u(), point.k());
        clear.run();
        probings.forEach(Launch::run);
    }
}
