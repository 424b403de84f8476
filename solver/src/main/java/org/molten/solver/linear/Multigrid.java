package org.molten.solver.linear;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.operator.KernelOperator;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.NumberType;
import org.molten.kernels.Scalar;
import org.molten.kernels.Slot;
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

    private final Device device;
    private final int matrices;
    private final FinestLevel input;
    private final LevelOperator finest;
    private final boolean semilinear;
    private final @Nullable FloatRange range;
    private final Scalar gamma = new Scalar();
    private final Scalar shift = new Scalar();
    private final Slot right = new Slot();
    private final Slot solution = new Slot();
    private final List<Launch> galerkin = new ArrayList<>();
    private final List<Launch> lumping = new ArrayList<>();
    private @Nullable Launch cycle;

    /** Floats halve the memory and its traffic. The caller must ask whether they {@link #suits suit} a matrix. */
    Multigrid(KernelOperator compact, Vectors vectors, int matrices, NumberType type) {
        this.matrices = matrices;
        device = compact.device();
        input = new FinestLevel(compact, vectors, type);
        finest = input.level;
        semilinear = compact.model().isSemilinear();
        range = type == NumberType.FLOAT ? new FloatRange(finest) : null;
    }

    /** Once the couplings and masses are known, a semilinear problem changes only the row sums. */
    @Override
    public void refresh() {
        boolean whole = cycle == null || !semilinear;
        input.assemble(whole);
        if (range != null) {
            range.measure();
        }
        if (cycle == null) {
            cycle = buildCycle();
        }
        if (whole) {
            galerkin.forEach(Launch::run);
        }
        lumping.forEach(Launch::run);
    }

    /** The cycles that cost about thirty times what a refresh does. */
    int renewalPeriod() {
        return semilinear ? 16 : 150 * finest.components;
    }

    /** Whether the matrix of the last refresh can be solved with numbers of this type. */
    boolean suits(double stageGamma, boolean krylov) {
        return range == null || (range.holds(stageGamma) && (!krylov || range.isWellConditioned(stageGamma)));
    }

    /** How much more strongly the equations couple along x than along y. */
    private double anisotropy() {
        Buffer sums = device.doubles(2);
        Kernel kernel = new Kernel("coupling");
        int n = finest.components;
        for (int axis = 0; axis < 2; axis++) {
            List<Expr> terms = new ArrayList<>();
            for (int k = 0; k < 2 * n * n; k++) {
                int which = LevelOperator.SUM + (axis == 0 ? 1 : 3) * (k % 2 == 0 ? 1 : -1);
                terms.add(finest.coefficient(k / 2 / n, k / 2 % n, which).map(Op.ABS));
            }
            kernel.sum(sums, axis, Expr.sum(terms));
        }
        device.launch(kernel, finest.interior()).run();
        double[] strength = new double[2];
        device.read(sums, strength);
        return strength[0] / strength[1];
    }

    private Launch buildCycle() {
        int size = finest.grid.size();
        int nx = finest.grid.nx();
        if (range == null) {
            List<Task> load = new ArrayList<>(input.load(right, device.constant(new double[] {1})));
            return cycle(finest, c -> solution.grid(c * size, nx), load, anisotropy());
        }
        // The right side is brought to the size 1, so that floats hold it whatever the problem's units.
        Buffer largest = device.doubles(1);
        Buffer scale = device.doubles(1);
        Expr norm = largest.fixed(0).get().plus(Expr.of(Double.MIN_NORMAL));
        List<Task> load = new ArrayList<>(List.of(
                new Task(
                        new Kernel("largest")
                                .largest(largest, 0, right.element().get()),
                        Box.line(size)),
                new Task(new Kernel("reciprocal").store(scale.element(), Expr.ONE.over(norm)), Box.line(1))));
        load.addAll(input.load(right, scale));
        Element result = finest.field(finest.iterate(), 0);
        Launch widen = device.launch(
                new Kernel("widen")
                        .store(
                                solution.grid(0, nx),
                                result.get().times(largest.fixed(0).get())),
                finest.box());
        return Launch.sequence(List.of(cycle(finest, c -> result, load, anisotropy()), widen));
    }

    /**
     * Lists the tasks on the way down from a level and on the way up, so that a GPU can gather the small ones. Between them
     * is the direct solve, or two cycles on a much coarser level.
     */
    private Launch cycle(LevelOperator top, IntFunction<Element> topResult, List<Task> down, double topAnisotropy) {
        LevelOperator level = top;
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
            galerkin.add(transfer.galerkin());
            lumping.add(transfer.lump());
            down.addAll(transfer.restrict());
            up.addAll(0, smooth(level, result));
            up.addAll(0, transfer.prolong());
            level = coarse;
            result = c -> coarse.field(coarse.iterate(), c);
            if (!isCoarsest(coarse)
                    && coarse.grid.size() <= Math.min(MOST_REPEATED_NODES, top.grid.size() / REPEAT_RATIO)) {
                Launch inner = cycle(coarse, result, new ArrayList<>(), anisotropy);
                Buffer first = coarse.allocateVector();
                Launch defect = device.launch(coarse.keepDefect(first, shift));
                up.add(0, coarse.add(first));
                return Launch.sequence(List.of(device.launch(down), inner, defect, inner, device.launch(up)));
            }
        }
        CoarsestSolver direct = new CoarsestSolver(level, matrices);
        lumping.add(direct::refresh);
        return direct.solve(gamma, result, down, up);
    }

    private static boolean isCoarsest(LevelOperator level) {
        return level.grid.size() <= COARSEST_NODES || Math.max(level.grid.nx(), level.grid.ny()) < LEAST_HALVED;
    }

    /** An even number of sweeps, so that the result may replace the level's iterate. */
    private List<Task> smooth(LevelOperator level, IntFunction<Element> result) {
        double[] weights = level.equals(finest) ? FINE_WEIGHTS : WEIGHTS;
        Buffer[] iterates = {level.iterate(), level.allocateVector()};
        List<Task> tasks = new ArrayList<>();
        for (int k = 0; k < weights.length; k++) {
            Buffer x = iterates[k % 2];
            Scalar weight = new Scalar();
            weight.set(weights[k]);
            Buffer next = iterates[1 - k % 2];
            Kernel kernel = level.sweep(x, shift, weight, k == weights.length - 1 ? result : c -> level.field(next, c));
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
