package org.molten.solver.linear.sparse;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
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
import org.molten.solver.linear.Inverse;
import org.molten.solver.linear.assembly.Factorisations;
import org.molten.solver.linear.assembly.StageMatrix;

/**
 * Incomplete LU with no fill, in the natural order. Rows that do not depend on each other form a level, and each
 * level is one launch.
 */
public final class Ilu0 implements Factors {
    private static final String ROW = """
            int at = levelStarts[(int) level] + i;
            if (at < levelStarts[(int) level + 1]) {
            int row = rows[at];
            int diagonal = diagonals[row];
            """;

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

    private final int levels;
    private final Scalar level = new Scalar();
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
        Device device = matrix.device();
        int[] starts = schedule.levelStarts;
        levels = starts.length - 1;
        Box widest = Box.of(IntStream.range(0, levels)
                .map(k -> starts[k + 1] - starts[k])
                .max()
                .orElse(0));
        Script names = matrix.pattern()
                .script(device, "")
                .with("rows", device.constant(schedule.rows))
                .with("levelStarts", device.constant(starts))
                .with("diagonals", device.constant(schedule.diagonals))
                .with("level", level)
                .with("values", values)
                .with("lu", matrix.allocateValues())
                .with("b", right)
                .with("x", solution);
        Function<String, Script> onRows = text -> new Script(ROW + text + "}\n").with(names);
        factor = device.launch(
                new Kernel("ilu_factor").run(onRows.apply(FACTOR).writes("lu")).costing(4), widest);
        forward = device.launch(
                new Kernel("ilu_forward").run(onRows.apply(FORWARD).writes("x")).costing(4), widest);
        backward = device.launch(
                new Kernel("ilu_backward")
                        .run(onRows.apply(BACKWARD).writes("x"))
                        .costing(4),
                widest);
    }

    @Override
    public void compute() {
        sweep(factor, 0, 1);
    }

    @Override
    public void solve(Buffer b, Buffer x) {
        right.set(b);
        solution.set(x);
        sweep(forward, 0, 1);
        sweep(backward, levels - 1, -1);
    }

    private void sweep(Launch launch, int first, int step) {
        for (int k = 0; k < levels; k++) {
            level.set(first + k * step);
            launch.run();
        }
    }
}
