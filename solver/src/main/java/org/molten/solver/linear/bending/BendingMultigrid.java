package org.molten.solver.linear.bending;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.operator.ConditionRows;
import org.molten.discretizations.operator.KernelOperator;
import org.molten.discretizations.operator.Operator;
import org.molten.discretizations.problem.Condition;
import org.molten.kernels.Batch;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Scalar;
import org.molten.kernels.Slot;
import org.molten.kernels.Task;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Op;
import org.molten.solver.linear.Inverse;
import org.molten.solver.linear.Point;
import org.molten.solver.linear.Vectors;

/**
 * A preconditioner for equations with fourth derivatives. It makes one cycle for each {@link Plate}, on a simpler operator that
 * is within a fixed factor of the plate's own. Any other component is divided by its row sum.
 */
public final class BendingMultigrid implements Inverse {
    /** Probing takes about twenty products, and a solve several cycles. */
    private static final int RENEWAL_PERIOD = 24;

    private final Operator operator;
    private final Device device;
    private final List<Plate> plates;
    private final Moments moments;
    private final List<PlateFit> fits;
    private final List<PlateCycle> cycles = new ArrayList<>();
    private final Scalar shift = new Scalar();
    private final Slot right = new Slot();
    private final Slot solution = new Slot();
    private final Launch stiffness;
    private final Launch support;
    private final Vectors vectors;
    private @Nullable Launch solve;
    private Launch diagonals = () -> {};

    public BendingMultigrid(Operator operator, KernelOperator compact, Vectors vectors) {
        this.operator = operator;
        device = vectors.device();
        this.vectors = vectors;
        plates = Plate.of(operator.model());
        moments = new Moments(compact, vectors, plates);
        fits = plates.stream()
                .map(plate -> new PlateFit(operator.model(), device, plate, moments, shift))
                .toList();
        stiffness = device.launch(
                fits.stream().flatMap(fit -> fit.stiffness().stream()).toList());
        support = device.launch(fits.stream().map(PlateFit::support).toList());
    }

    /** Whether a model has a fourth derivative, and conditions that this can take. */
    public static boolean suits(Model model) {
        List<Plate> plates = Plate.of(model);
        return !model.grid().isSpectral()
                && plates.stream().anyMatch(plate -> plate.orders().contains(Plate.BENDING))
                && plates.stream().allMatch(Plate::isSupported);
    }

    @Override
    public void refresh(Point point) {
        moments.update(point);
        stiffness.run();
        if (solve == null) {
            solve = build();
        }
        diagonals.run();
        cycles.forEach(cycle -> cycle.newStiffness.run());
        shift.set(Double.NaN);
    }

    private Launch build() {
        Model model = operator.model();
        Layout layout = model.grid().block();
        Batch batch = new Batch(device);
        for (PlateFit fit : fits) {
            PlateCycle cycle = new PlateCycle(fit.level, fit.sizes());
            cycles.add(cycle);
            fit.load(right, batch);
            batch.add(cycle.cycle).add(fit.unload(right, solution));
        }
        IntStream.range(0, model.components())
                .filter(c -> plates.stream().noneMatch(plate -> plate.row() == c || plate.column() == c))
                .forEach(c -> {
                    Expr sum = moments.rowSum(c, c, shift.expr());
                    batch.add(new Task(
                            new Kernel("divide")
                                    .store(
                                            layout.field(solution, c),
                                            layout.field(right, c).get().over(sum.select(sum, Expr.ONE))),
                            layout.box()));
                });
        if (plates.stream().anyMatch(Plate::hasRate) && !model.conditions().isEmpty()) {
            Buffer product = device.doubles(model.ownSize());
            Buffer diagonal = device.doubles(model.ownSize());
            diagonals = probing(diagonal);
            batch.add(() -> operator.multiply(1, shift.get(), solution.buffer(), product));
            IntStream.range(0, plates.size())
                    .filter(k -> plates.get(k).hasRate())
                    .forEach(k -> batch.add(fits.get(k).completeRate(right, product, diagonal, solution)));
        }
        return batch.compile();
    }

    /** A condition on a derivative has the row sum 0. Its sum over the rows at the same depth from the wall stands in for its diagonal. */
    private Launch probing(Buffer diagonal) {
        Model model = operator.model();
        int[] depths = new int[model.ownSize()];
        ConditionRows.forEach(model, (row, index) -> {
            Condition condition = model.conditions().get(index);
            boolean ofRate = plates.stream().anyMatch(plate -> plate.hasRate() && plate.row() == condition.component());
            depths[row] = ofRate ? 1 + condition.depth() : 0;
        });
        Expr own = device.constant(depths).element().get();
        Buffer probe = vectors.workspace().columns();
        Buffer product = vectors.workspace().rows();
        Box all = Box.of(depths.length);
        List<Launch> steps = new ArrayList<>();
        for (int depth = 1; depth <= 2; depth++) {
            Expr chosen = Expr.apply(Op.EQUAL, own, Expr.of(depth));
            steps.add(device.launch(new Kernel("plate_layer").store(probe.element(), chosen), all));
            steps.add(() -> operator.multiply(1, 0, probe, product));
            steps.add(device.launch(
                    new Kernel("plate_diagonal")
                            .store(
                                    diagonal.element(),
                                    chosen.select(
                                            product.element().get(),
                                            diagonal.element().get())),
                    all));
        }
        return Launch.sequence(steps);
    }

    @Override
    public int renewalPeriod() {
        return RENEWAL_PERIOD;
    }

    @Override
    public void apply(double gamma, Buffer b, Buffer x) {
        if (shift.get() != 1 / gamma) {
            shift.set(1 / gamma);
            support.run();
            cycles.forEach(PlateCycle::takeNewSupport);
        }
        right.set(b);
        solution.set(x);
        requireNonNull(solve).run();
    }
}
