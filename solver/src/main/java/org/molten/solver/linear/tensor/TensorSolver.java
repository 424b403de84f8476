package org.molten.solver.linear.tensor;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.hipparchus.linear.RealMatrix;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.model.SeparablePart;
import org.molten.discretizations.operator.ConditionRows;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.MatrixProduct;
import org.molten.kernels.Scalar;
import org.molten.kernels.Script;
import org.molten.kernels.Slot;
import org.molten.solver.linear.Inverse;

/**
 * Inverts the separable part of a 2D operator by fast diagonalisation (Lynch, Rice and Thomas, 1964): four matrix
 * products, and one decomposition for each axis that serves every γ.
 */
public final class TensorSolver implements Inverse {
    private static final String PREPARE = """
            int onSides = (i < fromX || i >= toX ? 1 : 0) + (j < fromY || j >= toY ? 1 : 0);
            double given = b[base + j * nx + i];
            first[j * nx + i] = onSides == 0 ? given / divisors[j * nx + i] : onSides == 1 ? given : 0.0;
            """;

    /** With X² = -cx² and Y² = -cy² for the couplings, (a + X + Y)⁻¹ = (a + X - Y)(p - 2aX) / (p² + 4a²cx²). */
    private static final String DIVIDE = """
            double a = valuesX[i] + valuesY[j] + hasRate * shift;
            double cx = couplingsX[i];
            double cy = couplingsY[j];
            double p = a * a - cx * cx + cy * cy;
            int across = partnersX[i];
            int up = partnersY[j] * nx;
            second[j * nx + i] = (a * (p + 2.0 * cx * cx) * first[j * nx + i] + (p - 2.0 * a * a) * cx * first[j * nx + across]
                - p * cy * first[up + i] + 2.0 * a * cx * cy * first[up + across]) / (p * p + 4.0 * a * a * cx * cx);
            """;

    /** The value at end j of line {@code line} along an axis. */
    private static final String END = """
            int start = base + line * lineGap;
            int last = start + (count - 1) * gap;
            double sum = 0.0;
            for (int m = 0; m < count; m++) { sum += ends[j * count + m] * (m < from || m >= to ? b[start + m * gap] : x[start + m * gap]); }
            x[j == 0 ? start : last] = sum;
            """;

    private final Scalar shift = new Scalar();
    private final Slot right = new Slot();
    private final Slot solution = new Slot();
    private final Launch solve;

    public TensorSolver(Model model, SeparablePart part, Device device) {
        Grid grid = model.grid();
        int nx = grid.axis(0).size();
        int ny = grid.axis(1).size();
        Buffer firstBuffer = device.doubles(grid.size());
        Buffer secondBuffer = device.doubles(grid.size());
        Element first = firstBuffer.matrix(0, nx);
        Element second = secondBuffer.matrix(0, nx);
        int[] conditionOf = ConditionRows.of(model);
        List<Launch> launches = new ArrayList<>();
        for (int c = 0; c < model.components(); c++) {
            Box free = model.equationBox(c);
            AxisModes x = AxisModes.of(part.matrix(c, 0), free.from(0), free.to(0));
            AxisModes y = AxisModes.of(part.matrix(c, 1), free.from(1), free.to(1));
            int base = c * grid.size();
            Script names = x.names(device, "X")
                    .with(y.names(device, "Y"))
                    .with("fromX", free.from(0))
                    .with("toX", free.to(0))
                    .with("fromY", free.from(1))
                    .with("toY", free.to(1))
                    .with("nx", nx)
                    .with("ny", ny)
                    .with("base", base)
                    .with("hasRate", part.hasRate(c) ? 1 : 0)
                    .with("shift", shift)
                    .with("b", right)
                    .with("x", solution)
                    .with("first", firstBuffer)
                    .with("second", secondBuffer)
                    .with("divisors", device.constant(part.divisors(c)));
            launches.addAll(List.of(
                    device.launch(
                            new Kernel("tensor_prepare")
                                    .run(new Script(PREPARE).with(names).writes("first")),
                            Box.of(nx, ny)),
                    device.launch(
                            new MatrixProduct(first, upload(x.forward().transpose(), device), second, ny, nx, nx)),
                    device.launch(new MatrixProduct(upload(y.forward(), device), second, first, ny, ny, nx)),
                    device.launch(
                            new Kernel("tensor_divide")
                                    .run(new Script(DIVIDE).with(names).writes("second"))
                                    .costing(4),
                            Box.of(nx, ny)),
                    device.launch(new MatrixProduct(second, upload(x.back().transpose(), device), first, ny, nx, nx)),
                    device.launch(new MatrixProduct(
                            upload(y.back(), device), first, solution.matrix(base, nx), ny, ny, nx))));
            for (int axis = 0; axis < 2; axis++) {
                Box lines = Box.range(free.from(1 - axis), free.to(1 - axis))
                        .with(1, 1 - free.from(axis), 1 + grid.axis(axis).size() - free.to(axis));
                if (lines.size() > 0) {
                    launches.add(ends(device, names, grid, free, axis == 0 ? x : y, axis, lines));
                }
            }
            for (int corner = 0; corner < 4; corner++) {
                int[] at = {corner % 2 * (nx - 1), corner / 2 * (ny - 1)};
                if (IntStream.range(0, 2).allMatch(axis -> at[axis] < free.from(axis) || at[axis] >= free.to(axis))) {
                    int axis = model.conditions()
                            .get(conditionOf[base + at[1] * nx + at[0]])
                            .side()
                            .axis();
                    launches.add(ends(
                            device,
                            names,
                            grid,
                            free,
                            axis == 0 ? x : y,
                            axis,
                            Box.of().layer(0, at[1 - axis]).layer(1, Integer.signum(at[axis]))));
                }
            }
        }
        solve = Launch.sequence(launches);
    }

    private static Launch ends(
            Device device, Script names, Grid grid, Box free, AxisModes modes, int axis, Box linesAndEnds) {
        Script script = new Script("int line = i;\n" + END)
                .with(names)
                .with("ends", device.constant(modes.ends()))
                .writes("x")
                .with("from", free.from(axis))
                .with("to", free.to(axis))
                .with("count", grid.axis(axis).size())
                .with("gap", grid.layout().stride(axis))
                .with("lineGap", grid.layout().stride(1 - axis));
        return device.launch(
                new Kernel("tensor_ends").run(script).costing(grid.axis(axis).size()), linesAndEnds);
    }

    private static Element upload(RealMatrix matrix, Device device) {
        return device.constant(Arrays.stream(matrix.getData())
                        .flatMapToDouble(Arrays::stream)
                        .toArray())
                .matrix(0, matrix.getColumnDimension());
    }

    @Override
    public void apply(double gamma, Buffer b, Buffer x) {
        shift.set(1 / gamma);
        right.set(b);
        solution.set(x);
        solve.run();
    }
}
