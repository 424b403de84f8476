package org.molten.solver.linear;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Grid;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Scalar;
import org.molten.kernels.Script;
import org.molten.kernels.SparsePattern;
import org.molten.kernels.Task;
import org.molten.kernels.expr.Expr;

/** Solves the coarsest multigrid level directly, as a banded matrix. */
final class CoarsestSolver {
    private static final String GATHER = """
            stiffness[i] = stiffnessAt[i] < 0 ? 0.0 : coefficients[stiffnessAt[i]];
            mass[i] = massAt[i] < 0 ? 0.0 : coefficients[massAt[i]];
            """;

    private final LevelOperator level;
    private final Factorisations factors;
    private final Launch gather;

    CoarsestSolver(LevelOperator level, int matrices) {
        this.level = level;
        Device device = level.device;
        Grid grid = level.grid;
        SparsePattern pattern = SparsePattern.of(
                level.components * grid.size(),
                row -> IntStream.range(0, level.components * 9)
                        .map(k -> column(row, k))
                        .filter(column -> column >= 0)
                        .sorted());
        int[] stiffnessAt = new int[pattern.columns().length];
        int[] massAt = new int[stiffnessAt.length];
        for (int row = 0; row < pattern.rows(); row++) {
            for (int k = 0; k < level.components * 9; k++) {
                int entry = pattern.find(row, column(row, k));
                if (entry >= 0) {
                    stiffnessAt[entry] = place(row, k / 9, k % 9);
                    massAt[entry] = k % 9 == LevelOperator.CENTRE ? place(row, k / 9, LevelOperator.MASS) : -1;
                }
            }
        }
        StageMatrix matrix = new StageMatrix(device, pattern);
        Script script = new Script(GATHER)
                .with(level.names(""))
                .with("stiffness", matrix.stiffness())
                .with("mass", matrix.mass())
                .with("stiffnessAt", device.constant(stiffnessAt))
                .with("massAt", device.constant(massAt));
        gather = device.launch(new Kernel("coarsest_matrix").run(script), Box.line(massAt.length));
        BandedLayout layout =
                new BandedLayout(device, pattern, BandedLayout.order(grid.x(), grid.y(), level.components), 0);
        factors = new Factorisations(matrix, matrices, values -> new BandedLu(layout, values));
    }

    /** The column of neighbour k % 9 in component k / 9, or -1 beyond a side. */
    private int column(int row, int k) {
        Grid grid = level.grid;
        int i = neighbour(grid.x(), row % grid.nx() + k % 3 - 1);
        int j = neighbour(grid.y(), row % grid.size() / grid.nx() + k % 9 / 3 - 1);
        return i < 0 || j < 0 ? -1 : k / 9 * grid.size() + j * grid.nx() + i;
    }

    private static int neighbour(Axis axis, int index) {
        return axis.periodic() ? Math.floorMod(index, axis.size()) : index < axis.size() ? index : -1;
    }

    private int place(int row, int component, int which) {
        Grid grid = level.grid;
        int start = level.planes[level.term(row / grid.size(), component, which)];
        return start < 0 ? -1 : start + (row % grid.size() / grid.nx() + 1) * level.pitch + row % grid.nx() + 1;
    }

    void refresh() {
        gather.run();
        factors.refresh();
    }

    /** Solves for {@code x} with the right side {@code b}, each given by component. Packing joins the tasks around it. */
    Launch solve(Scalar gamma, IntFunction<Expr> b, IntFunction<Element> x, List<Task> before, List<Task> after) {
        Device device = level.device;
        Buffer packedB = device.doubles((long) level.components * level.grid.size());
        Buffer packedX = device.doubles(packedB.length());
        Kernel pack = new Kernel("pack");
        Kernel unpack = new Kernel("unpack");
        for (int c = 0; c < level.components; c++) {
            pack.store(packedB.grid(c * level.grid.size(), level.grid.nx()), b.apply(c));
            unpack.store(
                    x.apply(c),
                    packedX.grid(c * level.grid.size(), level.grid.nx()).get());
        }
        before.add(new Task(pack, level.box()));
        after.add(0, new Task(unpack, level.box()));
        return Launch.sequence(List.of(
                device.launch(before), () -> factors.apply(gamma.get(), packedB, packedX), device.launch(after)));
    }
}
