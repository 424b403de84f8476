package org.molten.solver.linear.banded;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Grid;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.CapacityException;
import org.molten.kernels.Device;
import org.molten.kernels.Factors;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Ranks;
import org.molten.kernels.Scalar;
import org.molten.kernels.Script;
import org.molten.kernels.SparsePattern;
import org.molten.kernels.expr.Expr;
import org.molten.solver.linear.Inverse;
import org.molten.solver.linear.Vectors;
import org.molten.solver.linear.assembly.Assembly;
import org.molten.solver.linear.assembly.Border;
import org.molten.solver.linear.assembly.Factorisations;

/**
 * Makes an exact solver for a shared matrix out of one for each rank's block. The joints are the entries that another rank's rows read. A rank
 * finds how its own joints respond to each of its neighbours', and those responses form a small banded system, which every rank solves. A block
 * is then solved twice: with its neighbours at zero, which gives that system's right side, and with their true values.
 */
public final class JoinedBlocks {
    /** Beyond 1D the joints fill whole cuts, and their system is nearly dense. With more of them, factoring it takes many minutes. */
    private static final int MOST_JOINTS = 12_000;

    private static final String PICK = "picked[i] = places[i] < 0 ? 0.0 : x[places[i]];\n";

    /** The diagonal's ones come last in {@code entries}. */
    private static final String KEEP = """
            matrix[entries[(int) turn * count + i]] = (int) turn < turns ? -response[places[i]] : 1.0;
            """;

    private final Vectors vectors;
    private final Device device;
    private final Grid grid;
    private final Border border;

    /** Each joint's index in the whole grid, in rising order. */
    private final int[] joints;

    /** For each rank, the joints that it reads. */
    private final int[][] read;

    private final BandedLayout layout;
    private final Buffer right;
    private final Buffer response;

    private JoinedBlocks(Assembly assembly) {
        vectors = assembly.vectors();
        device = vectors.device();
        grid = assembly.model().grid();
        border = assembly.border();
        Ranks ranks = grid.ranks();
        double[] own = border.columns().distinct().asDoubleStream().toArray();
        if (grid.dimensions() > 1 && ranks.sum(own.length) > MOST_JOINTS) {
            throw new CapacityException("too many nodes lie between the ranks for an exact solve");
        }
        double[] padded = Arrays.copyOf(own, (int) ranks.greatest(own.length));
        Arrays.fill(padded, own.length, padded.length, -1);
        int[][] columns = Arrays.stream(ranks.gather(padded))
                .map(list -> Arrays.stream(list)
                        .filter(column -> column >= 0)
                        .mapToInt(column -> (int) column)
                        .toArray())
                .toArray(int[][]::new);
        joints = Arrays.stream(columns)
                .flatMapToInt(Arrays::stream)
                .sorted()
                .distinct()
                .toArray();
        read = Arrays.stream(columns)
                .map(list -> Arrays.stream(list).map(this::jointOf).toArray())
                .toArray(int[][]::new);
        // A ring of ranks is folded, as a periodic axis is.
        IntUnaryOperator turn =
                rank -> grid.axis(0).periodic() ? Math.min(2 * rank, 2 * (ranks.size() - rank) - 1) : rank;
        layout = BandedLayout.whole(
                device,
                SparsePattern.of(
                        joints.length,
                        row -> IntStream.concat(IntStream.of(row), Arrays.stream(read[owner(row)]))
                                .sorted()),
                IntStream.range(0, joints.length)
                        .boxed()
                        .sorted(Comparator.comparingInt(joint -> turn.applyAsInt(owner(joint))))
                        .mapToInt(joint -> joint)
                        .toArray());
        right = vectors.allocate();
        response = vectors.allocate();
    }

    /** Factorisations of the whole matrix for so many values of γ, from a way to factor an assembly's block. */
    public static Inverse of(Assembly assembly, int matrices, Function<Buffer, Factors> ofBlock) {
        boolean coupled = assembly.model().grid().isShared()
                && assembly.model()
                        .grid()
                        .ranks()
                        .any(assembly.border().columns().findAny().isPresent());
        return new Factorisations(
                assembly.matrix(), matrices, coupled ? ofBlock.andThen(new JoinedBlocks(assembly)::around) : ofBlock);
    }

    private int jointOf(int column) {
        return Arrays.binarySearch(joints, column);
    }

    private int owner(int joint) {
        return grid.partition().owner(grid.layout().point(joints[joint]));
    }

    /** A launch that fills the joints' matrix, with one solve for each joint that this rank reads. */
    private Launch responding(Factors block, Launch couple, Buffer values, Buffer matrix) {
        int[] own = IntStream.range(0, joints.length)
                .filter(joint -> grid.placeOf(joints[joint]) >= 0)
                .toArray();
        int[] wanted = read[grid.ranks().rank()];
        int[] entries = IntStream.rangeClosed(0, wanted.length)
                .flatMap(k ->
                        Arrays.stream(own).map(row -> layout.pattern.find(row, k < wanted.length ? wanted[k] : row)))
                .toArray();
        Scalar turn = new Scalar();
        Scalar chosen = new Scalar();
        Launch clear = device.launch(new Kernel("clear").store(matrix.element(), Expr.ZERO), Box.of(matrix.length()));
        Launch choose = device.launch(
                new Kernel("unit_joint")
                        .run(new Script("values[i] = i == (int) chosen ? 1.0 : 0.0;\n")
                                .with("values", values)
                                .with("chosen", chosen)
                                .writes("values")),
                Box.of(joints.length));
        Launch keep = device.launch(
                new Kernel("keep_response")
                        .run(new Script(KEEP)
                                .with("matrix", matrix)
                                .with("entries", device.constant(entries))
                                .with("turn", turn)
                                .with("turns", wanted.length)
                                .with("count", own.length)
                                .with("response", response)
                                .with(
                                        "places",
                                        device.constant(Arrays.stream(own)
                                                .map(joint -> grid.placeOf(joints[joint]))
                                                .toArray()))
                                .writes("matrix")),
                Box.of(own.length));
        Launch share = device.summing(matrix);
        return () -> {
            clear.run();
            for (int k = 0; k <= wanted.length; k++) {
                if (k < wanted.length) {
                    chosen.set(wanted[k]);
                    choose.run();
                    vectors.fill(0, right);
                    couple.run();
                    block.solve(right, response);
                }
                turn.set(k);
                keep.run();
            }
            share.run();
        };
    }

    private Factors around(Factors block) {
        Buffer couplings = device.doubles(border.columns().count());
        Buffer matrix = device.doubles(layout.pattern.columns().length);
        Buffer given = device.doubles(joints.length);
        Buffer found = device.doubles(joints.length);
        Launch couple = border.subtracting(couplings, found, this::jointOf, right);
        BandedLu small = new BandedLu(layout, matrix, null);
        Launch factor = Launch.sequence(List.of(
                block::compute, border.keeping(couplings), responding(block, couple, found, matrix), small::compute));
        Script pick = new Script(PICK)
                .with("x", response)
                .with(
                        "places",
                        device.constant(Arrays.stream(joints).map(grid::placeOf).toArray()))
                .with("picked", given)
                .writes("picked");
        Launch join = Launch.sequence(List.of(
                device.launch(new Kernel("pick_joints").run(pick), Box.of(joints.length)),
                device.summing(given),
                () -> small.solve(given, found),
                couple));
        return new Factors() {
            @Override
            public void compute() {
                factor.run();
            }

            @Override
            public void solve(Buffer b, Buffer x) {
                block.solve(b, response);
                vectors.copy(b, right);
                join.run();
                block.solve(right, x);
            }
        };
    }
}
