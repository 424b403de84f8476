package org.molten.solver.linear.multigrid;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Layout;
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
import org.molten.solver.linear.assembly.Factorisations;
import org.molten.solver.linear.assembly.StageMatrix;
import org.molten.solver.linear.banded.BandedLayout;
import org.molten.solver.linear.banded.BandedLu;

/** Solves the coarsest multigrid level directly, as a banded matrix. */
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
    private final Factorisations factors;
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
        BandedLayout banded = new BandedLayout(device, pattern, BandedLayout.order(level.grid, level.components), 0);
        factors = new Factorisations(matrix, matrices, values -> new BandedLu(banded, values, null));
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
        factors.forget();
    }

    /** Solves for {@code x} given by component, with the level's right side. Packing joins the tasks around it. */
    Launch solve(Scalar gamma, IntFunction<Element> x, List<Task> before, List<Task> after) {
        Device device = level.device;
        Layout packed = level.grid.layout();
        Buffer packedB = device.doubles((long) level.components * packed.length());
        Buffer packedX = device.doubles(packedB.length());
        Kernel pack = new Kernel("pack");
        Kernel unpack = new Kernel("unpack");
        for (int c = 0; c < level.components; c++) {
            pack.store(packed.field(packedB, c), level.field(level.right, c).get());
            unpack.store(x.apply(c), packed.field(packedX, c).get());
        }
        before.add(new Task(pack, packed.box()));
        after.add(0, new Task(unpack, packed.box()));
        return Launch.sequence(List.of(
                device.launch(before), () -> factors.apply(gamma.get(), packedB, packedX), device.launch(after)));
    }
}
