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

/** Solves the coarsest multigrid level directly, as a banded matrix. */
final class CoarsestSolver {
    private static final String GATHER = """
            int term = terms[i];
            double entry = planes[term] < 0 ? 0.0 : coefficients[planes[term] + offsets[i]];
            mass[i] = term % 10 != 4 || planes[term + 5] < 0 ? 0.0 : coefficients[planes[term + 5] + offsets[i]];
            for (int other = term - 4; term % 10 == 4 && other <= term + 4; other++) {
                if (other != term && planes[other] >= 0) { entry -= coefficients[planes[other] + offsets[i]]; }
            }
            stiffness[i] = entry;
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
        int[] terms = new int[pattern.columns().length];
        int[] offsets = new int[terms.length];
        for (int row = 0; row < pattern.rows(); row++) {
            for (int k = 0; k < level.components * 9; k++) {
                int entry = pattern.find(row, column(row, k));
                if (entry >= 0) {
                    terms[entry] = level.term(row / grid.size(), k / 9, k % 9);
                    offsets[entry] = level.offset(row % grid.size());
                }
            }
        }
        StageMatrix matrix = new StageMatrix(device, pattern);
        Script script = new Script(GATHER)
                .with(level.names(""))
                .with("stiffness", matrix.stiffness())
                .with("mass", matrix.mass())
                .with("terms", device.constant(terms))
                .with("offsets", device.constant(offsets));
        gather = device.launch(new Kernel("coarsest_matrix").run(script), Box.line(terms.length));
        BandedLayout layout =
                new BandedLayout(device, pattern, BandedLayout.order(grid.x(), grid.y(), level.components), 0);
        factors = new Factorisations(matrix, matrices, values -> new BandedLu(layout, values, null));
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

    void refresh() {
        gather.run();
        factors.refresh();
    }

    /** Solves for {@code x} given by component, with the level's right side. Packing joins the tasks around it. */
    Launch solve(Scalar gamma, IntFunction<Element> x, List<Task> before, List<Task> after) {
        Device device = level.device;
        Buffer packedB = device.doubles((long) level.components * level.grid.size());
        Buffer packedX = device.doubles(packedB.length());
        Kernel pack = new Kernel("pack");
        Kernel unpack = new Kernel("unpack");
        for (int c = 0; c < level.components; c++) {
            pack.store(
                    packedB.grid(c * level.grid.size(), level.grid.nx()),
                    level.field(level.right(), c).get());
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
