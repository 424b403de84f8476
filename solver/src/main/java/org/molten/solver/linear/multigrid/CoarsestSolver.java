package org.molten.solver.linear.multigrid;

import java.util.stream.IntStream;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Layout;
import org.molten.kernels.Box;
import org.molten.kernels.Device;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Script;
import org.molten.kernels.SparsePattern;
import org.molten.solver.linear.assembly.StageMatrix;
import org.molten.solver.linear.banded.SmallSolver;

/** Gathers the coarsest multigrid level into a matrix, for a direct solve. */
final class CoarsestSolver {
    /** The bits of {@code members} are the stencil's points that fall on an entry's column: on a short periodic axis, several. */
    private static final String GATHER = """
            int centre = (members[i] >> SUM) & 1;
            double entry = 0.0;
            for (int which = 0; which < MASS; which++) {
                int start = planes[blocks[i] + which];
                int sign = which == SUM ? centre : ((members[i] >> which) & 1) - centre;
                if (start >= 0 && sign != 0) { entry += sign * coefficients[start + places[i]]; }
            }
            stiffness[i] = entry;
            mass[i] = centre == 0 || planes[blocks[i] + MASS] < 0 ? 0.0 : coefficients[planes[blocks[i] + MASS] + places[i]];
            """;

    private final Level level;
    final SmallSolver solver;
    private final Launch gather;

    CoarsestSolver(Level level, int matrices) {
        this.level = level;
        Device device = level.device;
        Layout layout = level.grid.layout();
        int candidates = level.components * Level.MASS;
        SparsePattern pattern = SparsePattern.of(
                level.components * layout.length(),
                row -> IntStream.range(0, candidates)
                        .map(k -> column(row, k))
                        .filter(column -> column >= 0)
                        .sorted()
                        .distinct());
        int[] blocks = new int[pattern.columns().length];
        int[] members = new int[blocks.length];
        int[] places = new int[blocks.length];
        for (int row = 0; row < pattern.rows(); row++) {
            for (int k = 0; k < candidates; k++) {
                int entry = pattern.find(row, column(row, k));
                if (entry >= 0) {
                    blocks[entry] = level.term(layout.component(row), k / Level.MASS, 0);
                    members[entry] |= 1 << (k % Level.MASS);
                    places[entry] = level.place(row);
                }
            }
        }
        StageMatrix matrix = new StageMatrix(device, pattern);
        Script script = new Script(GATHER)
                .with(level.names())
                .with("stiffness", matrix.stiffness())
                .with("mass", matrix.mass())
                .with("blocks", device.constant(blocks))
                .with("members", device.constant(members))
                .with("places", device.constant(places))
                .writes("stiffness", "mass");
        gather = device.launch(new Kernel("coarsest_matrix").run(script), Box.of(blocks.length));
        solver = new SmallSolver(level.grid, matrix, matrices);
    }

    /** The column of a stencil's point, where k runs through the points of each component in turn; or -1 beyond a side. */
    private int column(int row, int k) {
        Layout layout = level.grid.layout();
        int column = layout.inComponent(row, k / Level.MASS);
        for (int axis = 0; axis < Box.AXES; axis++) {
            Axis along = level.grid.axis(axis);
            int position = layout.position(row, axis) + Level.distance(k % Level.MASS, axis);
            if (!along.periodic() && (position < 0 || position >= along.size())) {
                return -1;
            }
            column = layout.movedTo(column, axis, Math.floorMod(position, along.size()));
        }
        return column;
    }

    void refresh() {
        gather.run();
        solver.forget();
    }
}
