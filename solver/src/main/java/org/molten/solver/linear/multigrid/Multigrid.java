package org.molten.solver.linear.multigrid;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.operator.KernelOperator;
import org.molten.kernels.Batch;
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
import org.molten.kernels.Totals;
import org.molten.kernels.expr.Expr;
import org.molten.solver.linear.Inverse;
import org.molten.solver.linear.Point;
import org.molten.solver.linear.Vectors;

/**
 * One cycle of geometric multigrid on the compact operator, for any grid size. An axis that couples much more
 * weakly than another is not coarsened until that has changed. It smooths only on the way up: what a predicted stage lacks is smooth, and
 * smoothing it first would put a kink at the boundary.
 */
public final class Multigrid implements Inverse {
    public static final int MOST_COMPONENTS = 8;

    /** Jacobi sweeps with these weights nearly form the Chebyshev polynomial for a coarse level's rough modes. */
    private static final double[] WEIGHTS = {1.2, 0.65};

    /** The true operator is up to 1.4 times stiffer than the compact one on rough modes, so these under-correct them. */
    private static final double[] FINE_WEIGHTS = {0.6, 1};

    /** In 3D, and beside a jump that linear interpolation does not follow, the modes left to the smoother span a wider band. Two sweeps would leave half. */
    private static final double[] WIDE_WEIGHTS = {0.55, 0.7, 1.1, 1.7};

    public static final int COARSEST_NODES = 100;

    /**
     * The coarsest levels spoil a tenth of a smooth correction. Cycling twice on a level with this many times fewer nodes
     * squares that share, at little cost.
     */
    private static final int REPEAT_RATIO = 12;

    /** Up to this size a GPU does a level in one work group, so that repeating it adds few launches. */
    private static final int MOST_REPEATED_NODES = 5000;

    private static final int LEAST_HALVED = 6;
    private static final double ANISOTROPY = 2.5;

    /**
     * In 2D and above order 2, a multigrid cycle overshoots the roughest errors by a third to a half, and after two cycles those are what is left. So the third
     * correction is shortened to this share, which nearly removes them. So is every other one after it, which leaves full ones for any other error.
     */
    private static final double SHORTENED = 0.8;

    private final Device device;
    private final boolean overshoots;
    private final int matrices;
    private final FinestLevel input;
    private final Level finest;
    private final boolean semilinear;
    private final boolean jumps;
    private final @Nullable FloatRange range;

    private final Scalar shift = new Scalar();
    private final Slot right = new Slot();
    private final Slot solution = new Slot();
    private final List<Launch> galerkin = new ArrayList<>();
    private final List<Launch> lumping = new ArrayList<>();
    private @Nullable Launch cycle;
    private @Nullable CoarsestSolver coarsest;

    /** Floats halve the memory and its traffic. The caller must ask whether they {@link #suits suit} a matrix. The true operator has this {@code order}. */
    public Multigrid(KernelOperator compact, Vectors vectors, int matrices, NumberType type, int order) {
        this.matrices = matrices;
        device = vectors.device();
        input = new FinestLevel(compact, vectors, type);
        finest = input.level;
        semilinear = compact.model().structure().semilinear();
        jumps = compact.model().structure().jumps().contains(true);
        overshoots = finest.grid.dimensions() == 2 && order > 2;
        range = type == NumberType.FLOAT ? new FloatRange(finest) : null;
    }

    /** Once the couplings and masses are known, a semilinear problem changes only the row sums. */
    @Override
    public void refresh(Point point) {
        boolean whole = cycle == null || !semilinear;
        input.assemble(point, whole);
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
    @Override
    public int renewalPeriod() {
        return semilinear ? 16 : 150 * finest.components;
    }

    @Override
    public boolean suits(double stageGamma, boolean krylov) {
        return range == null || (range.holds(stageGamma) && (!krylov || range.isWellConditioned(stageGamma)));
    }

    /** How strongly the equations couple along each axis. Each component counts alike, whatever its units. */
    private double[] strengths() {
        int dimensions = finest.grid.dimensions();
        Totals sums = new Totals(device, finest.components * dimensions);
        List<Task> tasks = new ArrayList<>();
        for (int k = 0; k < finest.components * dimensions; k++) {
            List<Expr> terms = new ArrayList<>();
            for (int column = 0; column < finest.components; column++) {
                int stride = Level.STENCIL.stride(k % dimensions);
                terms.add(finest.coefficient(k / dimensions, column, Level.SUM - stride)
                        .abs());
                terms.add(finest.coefficient(k / dimensions, column, Level.SUM + stride)
                        .abs());
            }
            tasks.add(new Task(new Kernel("coupling").sum(sums, k, Expr.sum(terms)), finest.interior()));
        }
        device.launch(tasks).run();
        double[] all = sums.read();
        double[] strengths = new double[dimensions];
        for (int k = 0; k < all.length; k++) {
            int first = k - k % dimensions;
            strengths[k % dimensions] += all[k] > 0
                    ? all[k] / Arrays.stream(all, first, first + dimensions).sum()
                    : 0;
        }
        return strengths;
    }

    private Launch buildCycle() {
        Layout layout = finest.grid.block();
        Batch batch = new Batch(device);
        if (range == null) {
            batch.add(input.load(right, device.constant(new double[] {1})));
            descend(finest, c -> layout.field(solution, c), strengths(), finest.grid.size(), batch);
            return batch.compile();
        }
        // The right side is brought to the size 1, so that floats hold it whatever the problem's units.
        Totals largest = new Totals(device, 1);

        Element result = finest.field(finest.iterate, 0);
        batch.add(new Task(
                        new Kernel("largest")
                                .largest(largest, 0, right.element().get().abs().max(Expr.of(Double.MIN_NORMAL))),
                        Box.of(layout.length())))
                .add(input.load(right, largest.buffer()));
        descend(finest, c -> result, strengths(), finest.grid.size(), batch);
        return batch.add(new Task(
                        new Kernel("widen")
                                .store(layout.field(solution, 0), result.get().times(largest.get(0))),
                        layout.box()))
                .compile();
    }

    /** Adds a cycle from a level down to the batch. The last level that is cycled twice, or the finest, has {@code nodesAbove}. */
    private void descend(Level level, IntFunction<Element> result, double[] strengths, int nodesAbove, Batch batch) {
        if (isCoarsest(level.grid)) {
            coarsest = new CoarsestSolver(level, matrices);
            lumping.add(coarsest::refresh);
            coarsest.solver.solve(
                    level.fields(level.right),
                    IntStream.range(0, level.components).mapToObj(result).toList(),
                    batch);
            return;
        }
        BitSet halved = axesToHalve(level.grid, strengths, ANISOTROPY);
        halved.stream().forEach(axis -> strengths[axis] /= 4);
        LevelTransfer transfer = new LevelTransfer(level, halved::get);
        Level coarse = transfer.coarse();
        galerkin.add(transfer.galerkin());
        lumping.add(transfer.lump());
        transfer.restrict(batch);
        IntFunction<Element> iterate = c -> coarse.field(coarse.iterate, c);
        if (!isCoarsest(coarse.grid)
                && coarse.grid.size() <= Math.min(MOST_REPEATED_NODES, nodesAbove / REPEAT_RATIO)) {
            Batch inner = new Batch(device);
            descend(coarse, iterate, strengths, coarse.grid.size(), inner);
            Buffer first = coarse.allocateVector();
            coarse.keepDefect(first, shift, batch.add(inner));
            batch.add(inner).add(coarse.add(first));
        } else {
            descend(coarse, iterate, strengths, nodesAbove, batch);
        }
        transfer.prolong(batch);
        Smoother.sweeps(level, shift, weights(level), result, batch);
    }

    /** The axes that are long enough, and couple at most {@code anisotropy} times more weakly than the strongest of those. */
    public static BitSet axesToHalve(Grid grid, double[] strengths, double anisotropy) {
        BitSet axes = new BitSet();
        IntStream.range(0, strengths.length)
                .filter(axis -> grid.axis(axis).size() >= LEAST_HALVED)
                .forEach(axes::set);
        double strongest =
                axes.stream().mapToDouble(axis -> strengths[axis]).max().orElse(0);
        IntStream.range(0, strengths.length)
                .filter(axis -> anisotropy * strengths[axis] < strongest)
                .forEach(axes::clear);
        return axes;
    }

    public static boolean isCoarsest(Grid grid) {
        return grid.size() <= COARSEST_NODES || grid.axes().stream().allMatch(axis -> axis.size() < LEAST_HALVED);
    }

    private double[] weights(Level level) {
        if (jumps || level.grid.dimensions() == Box.AXES) {
            return WIDE_WEIGHTS;
        }
        return level.equals(finest) ? FINE_WEIGHTS : WEIGHTS;
    }

    @Override
    public void apply(double stageGamma, Buffer b, Buffer x) {
        requireNonNull(coarsest).solver.prepare(stageGamma);
        shift.set(1 / stageGamma);
        right.set(b);
        solution.set(x);
        requireNonNull(cycle).run();
    }

    @Override
    public double share(int correction) {
        return overshoots && correction > 0 && correction % 2 == 0 ? SHORTENED : 1;
    }
}
