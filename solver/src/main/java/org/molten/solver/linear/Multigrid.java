package org.molten.solver.linear;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.model.Model;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Scalar;
import org.molten.kernels.Script;
import org.molten.kernels.Slot;
import org.molten.kernels.SparsePattern;
import org.molten.kernels.Task;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Op;

/**
 * One cycle of geometric multigrid on the compact operator, for any grid size. Where one axis couples much more
 * strongly, only that axis is coarsened. It smooths only on the way up: what a predicted stage lacks is smooth, and
 * smoothing it first would put a kink at the boundary.
 */
final class Multigrid implements Inverse {
    static final int MOST_COMPONENTS = 8;

    /** Jacobi sweeps with these weights nearly form the Chebyshev polynomial for a coarse level's rough modes. */
    private static final double[] WEIGHTS = {1.2, 0.65};

    /** The true operator is up to 1.4 times stiffer than the compact one on rough modes, so these under-correct them. */
    private static final double[] FINE_WEIGHTS = {0.6, 1};

    private static final int COARSEST_NODES = 100;

    /**
     * The coarsest levels spoil a tenth of a smooth correction. Cycling twice on a level with this many times fewer nodes
     * squares that share, at little cost.
     */
    private static final int REPEAT_RATIO = 12;

    private static final int MOST_REPEATED_NODES = 30_000;
    private static final int LEAST_HALVED = 6;
    private static final double ANISOTROPY = 2.5;

    /** Sorts a row's entries into planes. One further away than a neighbour is added to the nearest neighbour. */
    private static final String SPREAD = """
            int own = (j + 1) * pitch + i + 1;
            for (int term = 0; term < components * components * 10; term++) {
                if (planes[term] >= 0) { coefficients[planes[term] + own] = 0.0; }
            }
            for (int c = 0; c < components; c++) {
                int row = places[(c * ny + j) * nx + i];
                for (int e = rowStarts[row]; e < rowStarts[row + 1]; e++) {
                    int di = columns[e] % nx - i;
                    int dj = columns[e] / nx % ny - j;
                    di = max(-1, min(1, di - periodX * (2 * di / (nx + 1))));
                    dj = max(-1, min(1, dj - periodY * (2 * dj / (ny + 1))));
                    int pair = (c * components + columns[e] / (nx * ny)) * 10;
                    coefficients[planes[pair + 3 * dj + di + 4] + own] += factors[row] * stiffness[e];
                    if (planes[pair + 9] >= 0) { coefficients[planes[pair + 9] + own] += factors[row] * mass[e]; }
                }
            }
            """;

    private static final String EXCHANGE = """
            int row = moved[i];
            b[row / size * plane + (row % size / nx + 1) * pitch + row % nx + 1] = factors[places[row]] * right[places[row]];
            """;

    private final Device device;
    private final int matrices;
    private final LevelOperator finest;
    private final Buffer factors;
    private final int[] places;
    private final Scalar gamma = new Scalar();
    private final Scalar shift = new Scalar();
    private final Slot right = new Slot();
    private final Slot solution = new Slot();
    private final Launch spread;
    private final List<Launch> setUp = new ArrayList<>();
    private @Nullable Launch cycle;

    Multigrid(Assembly assembly, int matrices) {
        StageMatrix matrix = assembly.matrix();
        Model model = assembly.model();
        Grid grid = model.grid();
        this.matrices = matrices;
        device = matrix.device();
        factors = assembly.symmetrisingFactors();
        places = RowScaling.places(model);
        finest = new LevelOperator(device, grid, model.components(), usedTerms(model, matrix.pattern())::get);
        Script script = matrix.pattern()
                .script(device, SPREAD)
                .with(finest.names(""))
                .with("nx", grid.nx())
                .with("ny", grid.ny())
                .with("periodX", period(grid.x()))
                .with("periodY", period(grid.y()))
                .with("factors", factors)
                .with("places", device.constant(places))
                .with("stiffness", matrix.stiffness())
                .with("mass", matrix.mass());
        spread = device.launch(new Kernel("spread").run(script).costing(30), finest.box());
    }

    private static int period(Axis axis) {
        return axis.periodic() ? axis.size() : 0;
    }

    private static int direction(int offset, Axis axis) {
        return Integer.signum(offset - period(axis) * (2 * offset / (axis.size() + 1)));
    }

    private BitSet usedTerms(Model model, SparsePattern pattern) {
        Grid grid = model.grid();
        int n = model.components();
        int nx = grid.nx();
        int size = grid.size();
        BitSet used = new BitSet();
        for (int row = 0; row < pattern.rows(); row++) {
            for (int e = pattern.rowStarts()[row]; e < pattern.rowStarts()[row + 1]; e++) {
                int column = pattern.columns()[e];
                int which = 3 * direction(column % size / nx - row % size / nx, grid.y())
                        + direction(column % nx - row % nx, grid.x());
                used.set((places[row] / size * n + column / size) * LevelOperator.TERMS + which + LevelOperator.CENTRE);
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

    @Override
    public void refresh() {
        spread.run();
        if (cycle == null) {
            cycle = buildCycle();
        }
        setUp.forEach(Launch::run);
    }

    /** How much more strongly the equations couple along x than along y. */
    private double anisotropy() {
        Buffer sums = device.doubles(2);
        Kernel kernel = new Kernel("coupling");
        int n = finest.components;
        for (int axis = 0; axis < 2; axis++) {
            List<Expr> terms = new ArrayList<>();
            for (int k = 0; k < 2 * n * n; k++) {
                int which = LevelOperator.CENTRE + (axis == 0 ? 1 : 3) * (k % 2 == 0 ? 1 : -1);
                terms.add(finest.coefficient(k / 2 / n, k / 2 % n, which).map(Op.ABS));
            }
            kernel.sum(sums, axis, Expr.sum(terms));
        }
        device.launch(kernel, new Box(1, finest.grid.nx() - 1, 1, finest.grid.ny() - 1))
                .run();
        double[] strength = new double[2];
        device.read(sums, strength);
        return strength[0] / strength[1];
    }

    private Launch buildCycle() {
        Buffer b = finest.allocateVector();
        int size = finest.grid.size();
        return cycle(finest, b, c -> solution.grid(c * size, finest.grid.nx()), scaleRows(b), anisotropy());
    }

    /** Brings the right side into the symmetric form, and into the finest level's layout. */
    private List<Task> scaleRows(Buffer b) {
        int size = finest.grid.size();
        int nx = finest.grid.nx();
        Kernel scale = new Kernel("scale_rows");
        for (int c = 0; c < finest.components; c++) {
            scale.store(
                    finest.field(b, c),
                    right.grid(c * size, nx)
                            .get()
                            .times(factors.grid(c * size, nx).get()));
        }
        List<Task> tasks = new ArrayList<>(List.of(new Task(scale, finest.box())));
        int[] moved = IntStream.range(0, places.length)
                .filter(row -> places[row] != row)
                .toArray();
        if (moved.length > 0) {
            Script exchange = new Script(EXCHANGE)
                    .with(finest.names(""))
                    .with("moved", device.constant(moved))
                    .with("places", device.constant(places))
                    .with("nx", nx)
                    .with("size", size)
                    .with("b", b)
                    .with("right", right)
                    .with("factors", factors);
            tasks.add(new Task(new Kernel("exchange_rows").run(exchange), Box.line(moved.length)));
        }
        return tasks;
    }

    /**
     * Lists the tasks on the way down from a level and on the way up, so that a GPU can gather the small ones. Between them
     * is the direct solve, or two cycles on a much coarser level.
     */
    private Launch cycle(
            LevelOperator top, Buffer topB, IntFunction<Element> topResult, List<Task> down, double topAnisotropy) {
        LevelOperator level = top;
        Buffer b = topB;
        IntFunction<Element> result = topResult;
        double anisotropy = topAnisotropy;
        List<Task> up = new ArrayList<>();
        while (!isCoarsest(level)) {
            boolean canX = level.grid.nx() >= LEAST_HALVED;
            boolean canY = level.grid.ny() >= LEAST_HALVED;
            boolean halveX = canX && !(canY && anisotropy < 1 / ANISOTROPY);
            boolean halveY = canY && !(canX && anisotropy > ANISOTROPY);
            anisotropy *= (halveY ? 4.0 : 1) / (halveX ? 4 : 1);
            LevelTransfer transfer = new LevelTransfer(level, halveX, halveY);
            LevelOperator coarse = transfer.coarse();
            Buffer coarseB = coarse.allocateVector();
            Buffer coarseX = coarse.allocateVector();
            setUp.add(transfer.galerkin());
            down.addAll(transfer.restrict(b, coarseB));
            Buffer x = level.allocateVector();
            up.addAll(0, smooth(level, b, x, result));
            up.addAll(0, transfer.prolong(coarseX, x));
            level = coarse;
            b = coarseB;
            result = c -> coarse.field(coarseX, c);
            if (!isCoarsest(coarse)
                    && coarse.grid.size() <= Math.min(MOST_REPEATED_NODES, top.grid.size() / REPEAT_RATIO)) {
                Launch inner = cycle(coarse, coarseB, result, new ArrayList<>(), anisotropy);
                Buffer first = coarse.allocateVector();
                Launch defect = device.launch(coarse.keepDefect(coarseB, coarseX, first, shift));
                up.add(0, coarse.add(first, coarseX));
                return Launch.sequence(List.of(device.launch(down), inner, defect, inner, device.launch(up)));
            }
        }
        LevelOperator coarsest = level;
        Buffer coarsestB = b;
        CoarsestSolver direct = new CoarsestSolver(coarsest, matrices);
        setUp.add(direct::refresh);
        return direct.solve(gamma, c -> coarsest.field(coarsestB, c).get(), result, down, up);
    }

    private static boolean isCoarsest(LevelOperator level) {
        return level.grid.size() <= COARSEST_NODES || Math.max(level.grid.nx(), level.grid.ny()) < LEAST_HALVED;
    }

    private List<Task> smooth(LevelOperator level, Buffer b, Buffer start, IntFunction<Element> result) {
        double[] weights = level.equals(finest) ? FINE_WEIGHTS : WEIGHTS;
        Buffer[] iterates = {start, level.allocateVector()};
        List<Task> tasks = new ArrayList<>();
        for (int k = 0; k < weights.length; k++) {
            Buffer x = iterates[k % 2];
            Scalar weight = new Scalar();
            weight.set(weights[k]);
            Buffer next = iterates[1 - k % 2];
            Kernel kernel =
                    level.sweep(b, x, shift, weight, k == weights.length - 1 ? result : c -> level.field(next, c));
            tasks.addAll(level.afterWrapping(x, kernel, level.box()));
        }
        return tasks;
    }

    @Override
    public void apply(double stageGamma, Buffer b, Buffer x) {
        gamma.set(stageGamma);
        shift.set(1 / stageGamma);
        right.set(b);
        solution.set(x);
        requireNonNull(cycle).run();
    }
}
