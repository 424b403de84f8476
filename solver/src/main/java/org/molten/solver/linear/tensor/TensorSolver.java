package org.molten.solver.linear.tensor;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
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
            int onSides = (i == 0 || i == nx - 1 ? 1 : 0) + (j == 0 || j == ny - 1 ? 1 : 0);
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
            double sum = ends[j * count] * b[start] + ends[j * count + count - 1] * b[last];
            for (int m = 1; m < count - 1; m++) { sum += ends[j * count + m] * x[start + m * gap]; }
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
            AxisModes x = AxisModes.of(part.matrix(c, 0));
            AxisModes y = AxisModes.of(part.matrix(c, 1));
            int base = c * grid.size();
            Script names = x.names(device, "X")
                    .with(y.names(device, "Y"))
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
                    device.launch(
                            new MatrixProduct(upload(y.back(), device), first, solution.matrix(base, nx), ny, ny, nx)),
                    ends(device, names, grid, x, 0, Box.range(1, ny - 1).with(1, 0, 2)),
                    ends(device, names, grid, y, 1, Box.range(1, nx - 1).with(1, 0, 2))));
            for (int corner = 0; corner < 4; corner++) {
                int[] at = {corner % 2 * (nx - 1), corner / 2 * (ny - 1)};
                int axis = model.conditions()
                        .get(conditionOf[base + at[1] * nx + at[0]])
                        .side()
                        .axis();
                int end = Integer.signum(at[axis]);
                launches.add(ends(
                        device,
                        names,
                        grid,
                        axis == 0 ? x : y,
                        axis,
                        Box.of().layer(0, at[1 - axis]).layer(1, end)));
            }
        }
        solve = Launch.sequence(launches);
    }

    private static Launch ends(Device device, Script names, Grid grid, AxisModes modes, int axis, Box linesAndEnds) {
        Script script = new Script("int line = i;\n" + END)
                .with(names)
                .with("ends", device.constant(modes.ends()))
                .writes("x")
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
