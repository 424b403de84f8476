package org.molten.discretizations.operator;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.model.Side;
import org.molten.discretizations.operator.Reaches.Reach;
import org.molten.kernels.Box;

/** Lists the columns of each row of a Jacobian. */
final class SparsityBuilder {
    private final Model model;
    private final Reaches reaches;
    private final Grid grid;
    private final int[] rowStarts;
    private final int[] widest = {1, 1};
    private int[] columns = new int[1024];
    private int count;

    SparsityBuilder(Model model, Reaches reaches) {
        this.model = model;
        this.reaches = reaches;
        this.grid = model.grid();
        rowStarts = new int[model.size() + 1];
    }

    Sparsity build(IntPredicate wanted) {
        Reach[][] ofCondition = IntStream.range(0, model.conditions().size())
                .mapToObj(reaches::ofCondition)
                .toArray(Reach[][]::new);
        int[] conditionOf = ConditionRows.of(model);
        for (int line = 0; line < model.components() * grid.ny(); line++) {
            int j = line % grid.ny();
            Reach[] ofEquation = reaches.ofEquation(line / grid.ny());
            for (int i = 0, row = line * grid.nx(); i < grid.nx(); i++, row++) {
                if (!wanted.test(row)) {
                    rowStarts[row + 1] = count;
                } else if (conditionOf[row] >= 0) {
                    Side side = model.conditions().get(conditionOf[row]).side();
                    Box on = side.line(grid, 0);
                    addRow(
                            row,
                            ofCondition[conditionOf[row]],
                            side.axis() == 0 ? on.i0() : i,
                            side.axis() == 1 ? on.j0() : j);
                } else if (i > 0 && conditionOf[row - 1] < 0 && wanted.test(row - 1) && isShifted(ofEquation, i)) {
                    repeatRow(row);
                } else {
                    addRow(row, ofEquation, i, j);
                }
            }
        }
        Colouring across = Colouring.of(grid.x(), widest[0]);
        Colouring up = Colouring.of(grid.y(), widest[1]);
        return new Sparsity(rowStarts, Arrays.copyOf(columns, count), across, up);
    }

    /** Whether node i reads what the node before it does, moved by one, and neither passes a periodic end. */
    private boolean isShifted(Reach[] all, int i) {
        for (Reach reach : all) {
            int[] low = reach.x().low();
            int[] high = reach.x().high();
            if (low[i] != low[i - 1] + 1 || high[i] != high[i - 1] + 1 || low[i] <= 0 || high[i] >= low.length) {
                return false;
            }
        }
        return true;
    }

    private void repeatRow(int row) {
        for (int e = rowStarts[row - 1]; e < rowStarts[row]; e++) {
            add(columns[e] + 1);
        }
        rowStarts[row + 1] = count;
    }

    /** Adds the row whose residual is evaluated at node (i, j). */
    private void addRow(int row, Reach[] all, int i, int j) {
        int start = count;
        int nx = grid.nx();
        int left = row % nx;
        int right = left;
        int bottom = row % grid.size() / nx;
        int top = bottom;
        add(row);
        for (Reach reach : all) {
            Span x = reach.x();
            Span y = reach.y();
            left = Math.min(left, x.low()[i]);
            right = Math.max(right, x.high()[i]);
            bottom = Math.min(bottom, y.low()[j]);
            top = Math.max(top, y.high()[j]);
            for (int b = y.low()[j]; b <= y.high()[j]; b++) {
                int line = reach.component() * grid.size() + nx * Math.floorMod(b, grid.ny());
                for (int a = x.low()[i]; a <= x.high()[i]; a++) {
                    add(line + Math.floorMod(a, nx));
                }
            }
        }
        widest[0] = Math.max(widest[0], right - left + 1);
        widest[1] = Math.max(widest[1], top - bottom + 1);
        Arrays.sort(columns, start, count);
        int end = count;
        count = start + 1;
        for (int k = start + 1; k < end; k++) {
            if (columns[k] != columns[count - 1]) {
                columns[count++] = columns[k];
            }
        }
        rowStarts[row + 1] = count;
    }

    private void add(int column) {
        if (count == columns.length) {
            columns = Arrays.copyOf(columns, Math.addExact(count, count));
        }
        columns[count++] = column;
    }
}
