package org.molten.solver.linear.sparse;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Factors;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Scalar;
import org.molten.kernels.Script;
import org.molten.kernels.Slot;
import org.molten.kernels.SparseLibrary;
import org.molten.kernels.SparsePattern;
import org.molten.kernels.Team;
import org.molten.solver.linear.Inverse;
import org.molten.solver.linear.assembly.Factorisations;
import org.molten.solver.linear.assembly.StageMatrix;

/**
 * Incomplete LU with no fill, in the natural order. Rows that do not depend on each other form a level. One team
 * takes many levels in a launch, unless they are wide enough for a launch each.
 */
public final class Ilu0 implements Factors {
    /** Either one team takes the levels in turn, or each point takes one row of one level. */
    private static final String ROWS = """
            for (int turn = (int) from; turn < (int) to; turn++) {
                int level = direction > 0 ? turn : levels - 1 - turn;
                for (int at = levelStarts[level] + mate + i; at < levelStarts[level + 1]; at += stride) {
                    int row = rows[at];
                    int diagonal = diagonals[row];
            """;

    /** One team, or one core, does a level of up to so many rows in about the time that a launch takes. */
    private static final int WIDEST_FOR_TEAM = 1024;

    /** The diagonal holds reciprocals. */
    private static final String FACTOR = """
            int end = rowStarts[row + 1];
            for (int e = rowStarts[row]; e < end; e++) { lu[e] = values[e]; }
            for (int e = rowStarts[row]; e < diagonal; e++) {
                int above = columns[e];
                double factor = lu[e] * lu[diagonals[above]];
                lu[e] = factor;
                int own = e + 1;
                for (int other = diagonals[above] + 1; other < rowStarts[above + 1]; other++) {
                    while (own < end && columns[own] < columns[other]) { own++; }
                    if (own < end && columns[own] == columns[other]) { lu[own] -= factor * lu[other]; }
                }
            }
            lu[diagonal] = 1.0 / lu[diagonal];
            """;

    private static final String FORWARD = """
            double sum = b[row];
            for (int e = rowStarts[row]; e < diagonal; e++) { sum -= lu[e] * x[columns[e]]; }
            x[row] = sum;
            """;

    private static final String BACKWARD = """
            double sum = x[row];
            for (int e = diagonal + 1; e < rowStarts[row + 1]; e++) { sum -= lu[e] * x[columns[e]]; }
            x[row] = sum * lu[diagonal];
            """;

    /** The rows sorted by level. Levels respect both triangles, so the backward sweep takes them in reverse. */
    record Schedule(int[] rows, int[] levelStarts, int[] diagonals) {
        static Schedule of(SparsePattern pattern) {
            int[] levels = new int[pattern.rows()];
            for (int row = 0; row < levels.length; row++) {
                for (int e = pattern.rowStarts()[row]; e < pattern.rowStarts()[row + 1]; e++) {
                    int column = pattern.columns()[e];
                    if (column != row) {
                        int later = Math.max(row, column);
                        levels[later] = Math.max(levels[later], levels[Math.min(row, column)] + 1);
                    }
                }
            }
            int[] starts = new int[Arrays.stream(levels).max().orElse(0) + 2];
            Arrays.stream(levels).forEach(level -> starts[level + 1]++);
            Arrays.parallelPrefix(starts, Integer::sum);
            int[] next = starts.clone();
            int[] rows = new int[levels.length];
            for (int row = 0; row < levels.length; row++) {
                rows[next[levels[row]]++] = row;
            }
            return new Schedule(
                    rows,
                    starts,
                    IntStream.range(0, rows.length)
                            .map(row -> pattern.find(row, row))
                            .toArray());
        }
    }

    private final Device device;
    private final int levels;
    private final int widest;
    private final Script names;
    private final Slot right = new Slot();
    private final Slot solution = new Slot();
    private final Launch factor;
    private final Launch forward;
    private final Launch backward;

    /** Factorisations for this many values of γ, by the library if there is one. */
    public static Inverse of(StageMatrix matrix, int matrices, Optional<SparseLibrary> library) {
        if (library.isPresent()) {
            return new Factorisations(
                    matrix, matrices, values -> library.orElseThrow().ilu0(matrix.pattern(), values));
        }
        Schedule schedule = Schedule.of(matrix.pattern());
        return new Factorisations(matrix, matrices, values -> new Ilu0(matrix, schedule, values));
    }

    private Ilu0(StageMatrix matrix, Schedule schedule, Buffer values) {
        device = matrix.device();
        int[] starts = schedule.levelStarts;
        levels = starts.length - 1;
        widest = IntStream.range(0, levels)
                .map(k -> starts[k + 1] - starts[k])
                .max()
                .orElse(0);
        names = matrix.pattern()
                .script(device, "")
                .with("rows", device.constant(schedule.rows))
                .with("levelStarts", device.constant(starts))
                .with("diagonals", device.constant(schedule.diagonals))
                .with("levels", levels)
                .with("values", values)
                .with("lu", matrix.allocateValues())
                .with("b", right)
                .with("x", solution);
        int[] rowStarts = matrix.pattern().rowStarts();
        long entries = IntStream.range(1, rowStarts.length)
                .map(row -> rowStarts[row] - rowStarts[row - 1])
                .max()
                .orElse(0);
        factor = sweep("ilu_factor", FACTOR, "lu", 1, 3 * entries * entries);
        forward = sweep("ilu_forward", FORWARD, "x", 1, 3 * entries);
        backward = sweep("ilu_backward", BACKWARD, "x", -1, 3 * entries);
    }

    /** {@code accesses} bounds those for one row. */
    private Launch sweep(String name, String text, String written, int direction, long accesses) {
        Script script = new Script(ROWS + text + "}\nmeet;\n}\n")
                .with(names)
                .with("direction", direction)
                .writes(written);
        Kernel kernel = new Kernel(name).costing(4);
        if (widest <= WIDEST_FOR_TEAM) {
            Team team = device.strengths().team();
            return team.loop(
                    device,
                    kernel,
                    script.with("stride", team.size()),
                    Box.of(1),
                    levels,
                    team.share(widest) * accesses);
        }
        Scalar from = new Scalar();
        Scalar to = new Scalar();
        Launch level = device.launch(
                kernel.run(script.with(Team.ALONE.names())
                        .with("stride", widest)
                        .with("from", from)
                        .with("to", to)),
                Box.of(widest));
        return () -> {
            for (int turn = 0; turn < levels; turn++) {
                from.set(turn);
                to.set(turn + 1);
                level.run();
            }
        };
    }

    @Override
    public void compute() {
        factor.run();
    }

    @Override
    public void solve(Buffer b, Buffer x) {
        right.set(b);
        solution.set(x);
        forward.run();
        backward.run();
    }
}
