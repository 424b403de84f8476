package org.molten.discretizations.operator;

import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.grid.Side;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.operator.Reaches.Reach;
import org.molten.kernels.Box;

/** Lists the columns of each row of a Jacobian. */
final class SparsityBuilder {
    private final Model model;
    private final Reaches reaches;
    private final Grid grid;
    private final int[] rowStarts;
    private final Layout layout;
    private final Set<Sparsity.Beyond> beyond = new LinkedHashSet<>();
    private int[] columns = new int[1024];
    private final int[] widest = {1, 1, 1};
    private int count;
    private int lastBeyond = -1;

    SparsityBuilder(Model model, Reaches reaches) {
        this.model = model;
        this.reaches = reaches;
        this.grid = model.grid();
        layout = grid.block();
        rowStarts = new int[model.ownSize() + 1];
    }

    Sparsity build(IntPredicate wanted) {
        Reach[][] ofCondition = IntStream.range(0, model.conditions().size())
                .mapToObj(reaches::ofCondition)
                .toArray(Reach[][]::new);
        int[] conditionOf = ConditionRows.of(model);
        int first = layout.box().from(0);
        int end = layout.box().to(0);
        for (int c = 0, row = 0; c < model.components(); c++) {
            Reach[] ofEquation = reaches.ofEquation(c);
            for (int node = 0, i = first; node < layout.length(); node++, row++, i = i + 1 == end ? first : i + 1) {
                if (!wanted.test(row)) {
                    rowStarts[row + 1] = count;
                } else if (conditionOf[row] >= 0) {
                    Side side = model.conditions().get(conditionOf[row]).side();
                    addRow(
                            row,
                            ofCondition[conditionOf[row]],
                            layout.movedTo(node, side.axis(), side.position(grid, 0)));
                } else if (i > first
                        && conditionOf[row - 1] < 0
                        && wanted.test(row - 1)
                        && isShifted(ofEquation, i)
                        && lastBeyond != row - 1) {
                    repeatRow(row);
                } else {
                    addRow(row, ofEquation, node);
                }
            }
        }
        return new Sparsity(
                rowStarts,
                Arrays.copyOf(columns, count),
                IntStream.range(0, Box.AXES)
                        .mapToObj(axis ->
                                Colouring.of(grid.axis(axis), (int) grid.ranks().greatest(widest[axis])))
                        .toList(),
                List.copyOf(beyond));
    }

    /** Whether node i reads what the node before it does, moved by one, and neither passes an end of the block. */
    private boolean isShifted(Reach[] all, int i) {
        for (Reach reach : all) {
            int[] low = reach.along(0).low();
            int[] high = reach.along(0).high();
            boolean idle = low[i] > high[i] && low[i - 1] > high[i - 1];
            if (!idle
                    && (low[i] != low[i - 1] + 1
                            || high[i] != high[i - 1] + 1
                            || low[i] <= layout.box().from(0)
                            || high[i] >= layout.box().to(0))) {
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

    /** Adds the row whose residual is evaluated at this node. */
    private void addRow(int row, Reach[] all, int node) {
        int start = count;
        add(row);
        for (Reach reach : all) {
            addColumns(row, reach, node, Box.AXES - 1, grid.layout().inComponent(0, reach.component()));
        }
        for (int axis = 0; axis < grid.dimensions(); axis++) {
            int lowest = layout.position(row, axis);
            int highest = lowest;
            for (Reach reach : all) {
                lowest = Math.min(lowest, reach.along(axis).low()[layout.position(node, axis)]);
                highest = Math.max(highest, reach.along(axis).high()[layout.position(node, axis)]);
            }
            widest[axis] = Math.max(widest[axis], highest - lowest + 1);
        }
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

    /** Runs through what a node reads along one axis, and within that along those before it. */
    private void addColumns(int row, Reach reach, int node, int axis, int column) {
        if (axis < 0) {
            int place = grid.placeOf(column);
            if (place >= 0) {
                add(place);
            } else {
                beyond.add(new Sparsity.Beyond(row, column));
                lastBeyond = row;
            }
            return;
        }
        int position = layout.position(node, axis);
        for (int k = reach.along(axis).low()[position]; k <= reach.along(axis).high()[position]; k++) {
            addColumns(
                    row,
                    reach,
                    node,
                    axis - 1,
                    column
                            + grid.layout().stride(axis)
                                    * Math.floorMod(k, grid.axis(axis).size()));
        }
    }

    private void add(int column) {
        if (count == columns.length) {
            columns = Arrays.copyOf(columns, Math.addExact(count, count));
        }
        columns[count++] = column;
    }
}
