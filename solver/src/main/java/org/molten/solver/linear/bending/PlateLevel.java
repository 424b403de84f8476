package org.molten.solver.linear.bending;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Halo;
import org.molten.discretizations.grid.Layout;
import org.molten.kernels.Batch;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Scalar;
import org.molten.kernels.Script;
import org.molten.kernels.SparsePattern;
import org.molten.kernels.Task;
import org.molten.kernels.expr.Expr;

/**
 * One level's operator: z + Σ (a·∂⁴ - b·∂²), summed over the axes, with z, a and b given at each node and none negative. Since
 * k⁴ + l⁴ ≤ (k² + l²)² ≤ 2(k⁴ + l⁴), it is within a fixed factor of one with mixed derivatives, on any grid.
 */
final class PlateLevel {
    private static final String GATHER = """
            double entry = held[i];
            for (int term = 0; term < terms; term++) { entry += weights[term * entries + i] * planes[term * plane + places[i]]; }
            values[i] = entry;
            """;

    /** Modes that the next level cannot hold are weaker than the strongest by up to this for each axis, or 4 on an even grid. */
    private static final double SPREAD = 5;

    /** A transfer between levels reads up to this many nodes beyond a cut between ranks. */
    static final int TRANSFER_REACH = 6;

    final Device device;
    final List<Beam> beams;
    final Grid grid;
    final Layout layout;
    final Buffer planes;
    final Element right;
    final Element iterate;
    private final Element spare;

    PlateLevel(Device device, Grid grid, List<Beam> beams) {
        this.device = device;
        this.beams = beams;
        this.grid = grid;
        layout = grid.block()
                .withGhosts(axis -> grid.isCut(axis) ? TRANSFER_REACH : axis < beams.size() ? Beam.REACH : 0);
        planes = device.doubles((terms() + 1L) * layout.length());
        right = allocate();
        iterate = allocate();
        spare = allocate();
    }

    Element allocate() {
        return layout.field(device.doubles(layout.length()), 0);
    }

    private int terms() {
        return 1 + 2 * beams.size();
    }

    /** The plane z. */
    Element support() {
        return layout.field(planes, 0);
    }

    /** The plane a, or else b, of an axis. */
    Element stiffness(int axis, boolean bending) {
        return layout.field(planes, 1 + 2 * axis + (bending ? 0 : 1));
    }

    /** A bound on the derivatives' part of a row: the sum of its magnitudes. It is infinite where the value is held. */
    private Element bound() {
        return layout.field(planes, terms());
    }

    private Expr weight(int axis, int offset) {
        Beam beam = beams.get(axis);
        int start = (offset + Beam.REACH) * beam.axis.size();
        return stiffness(axis, true)
                .get()
                .times(device.constant(beam.bending).along(axis).offset(start).get())
                .plus(
                        Math.abs(offset) > 1
                                ? Expr.ZERO
                                : stiffness(axis, false)
                                        .get()
                                        .times(device.constant(beam.stretching)
                                                .along(axis)
                                                .offset(start)
                                                .get()));
    }

    /** 0 at a node whose value is held, and otherwise 1. */
    Expr free() {
        return IntStream.range(0, beams.size())
                .mapToObj(axis ->
                        device.constant(beams.get(axis).free).along(axis).get())
                .reduce(Expr.ONE, Expr::times);
    }

    /** b - A·x. The differences of neighbours keep it clear of round-off. */
    Expr residual(Element x) {
        List<Expr> terms = new ArrayList<>(List.of(support().get().times(x.get())));
        for (int axis = 0; axis < beams.size(); axis++) {
            for (int offset = -Beam.REACH; offset <= Beam.REACH; offset++) {
                terms.add(
                        offset == 0
                                ? Expr.ZERO
                                : weight(axis, offset).times(x.get(axis, offset).minus(x.get())));
            }
        }
        return right.get().minus(Expr.sum(terms));
    }

    /** Adds a kernel over the block that applies the operator to x. */
    void apply(Kernel kernel, Element x, Batch batch) {
        new Halo(grid, List.of(x), Beam.REACH, false)
                .before(new Task(kernel.costing(2 * beams.size()), layout.box()), batch);
    }

    /** To be run whenever a or b has changed. */
    Task updateBound() {
        Expr sum = Expr.sum(IntStream.range(0, beams.size())
                .boxed()
                .flatMap(axis -> IntStream.rangeClosed(-Beam.REACH, Beam.REACH)
                        .mapToObj(offset -> weight(axis, offset).abs()))
                .toList());
        return new Task(
                new Kernel("plate_bound").store(bound(), free().select(sum, Expr.of(Double.POSITIVE_INFINITY))),
                layout.box());
    }

    /** Jacobi sweeps that together form the Chebyshev polynomial for the rough modes. z needs no damping. */
    void smooth(Batch batch) {
        int count = 2 * beams.size();
        double least = 1 / (SPREAD * beams.size());

        for (int k = 0; k < count; k++) {
            Scalar root = Scalar.of((1 + least + (1 - least) * Math.cos(Math.PI * (k + 0.5) / count)) / 2);
            Element x = k % 2 == 0 ? iterate : spare;
            Expr next = x.get()
                    .plus(residual(x)
                            .over(root.expr()
                                    .times(bound().get())
                                    .plus(support().get())));
            apply(new Kernel("plate_smooth").frequent().store(k % 2 == 0 ? spare : iterate, next), x, batch);
        }
    }

    /** The nodes that each row reads. */
    SparsePattern pattern() {
        return SparsePattern.of(
                grid.size(),
                row -> IntStream.range(0, beams.size())
                        .flatMap(axis -> IntStream.rangeClosed(-Beam.REACH, Beam.REACH)
                                .map(offset -> neighbour(row, axis, offset)))
                        .sorted()
                        .distinct());
    }

    private int neighbour(int node, int axis, int offset) {
        return grid.layout()
                .movedTo(node, axis, beams.get(axis).node(grid.layout().position(node, axis) + offset));
    }

    /** Writes the operator's entries, in the order of its {@link #pattern}. A held node gets a row of the identity. */
    Task gather(SparsePattern pattern, Buffer values) {
        int entries = pattern.columns().length;
        double[] held = new double[entries];
        double[] weights = new double[terms() * entries];
        int[] places = new int[entries];
        for (int row = 0; row < grid.size(); row++) {
            int[] point = grid.layout().point(row);
            boolean isHeld = IntStream.range(0, beams.size()).anyMatch(axis -> beams.get(axis).free[point[axis]] == 0);
            Arrays.fill(places, pattern.rowStarts()[row], pattern.rowStarts()[row + 1], layout.index(point));
            (isHeld ? held : weights)[pattern.find(row, row)] = 1;
            for (int axis = 0; axis < beams.size() && !isHeld; axis++) {
                Beam beam = beams.get(axis);
                for (int offset = -Beam.REACH; offset <= Beam.REACH; offset++) {
                    int at = (1 + 2 * axis) * entries + pattern.find(row, neighbour(row, axis, offset));
                    weights[at] += beam.bending[(offset + Beam.REACH) * beam.axis.size() + point[axis]];
                    weights[at + entries] += beam.stretching[(offset + Beam.REACH) * beam.axis.size() + point[axis]];
                }
            }
        }
        Script script = new Script(GATHER)
                .with("held", device.constant(held))
                .with("weights", device.constant(weights))
                .with("places", device.constant(places))
                .with("terms", terms())
                .with("entries", entries)
                .with("planes", planes)
                .with("plane", layout.length())
                .with("values", values)
                .writes("values");
        return new Task(new Kernel("plate_matrix").run(script).costing(terms()), Box.of(entries));
    }
}
