package org.molten.discretizations.operator;

import java.util.Arrays;
import java.util.function.BiConsumer;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.model.Condition;
import org.molten.discretizations.model.Model;
import org.molten.kernels.Box;

/** Finds the rows of the residual that boundary conditions take over. */
public final class ConditionRows {
    private ConditionRows() {}

    /** For each row, the index of the condition that holds there, or -1. */
    public static int[] of(Model model) {
        int[] rows = new int[model.size()];
        Arrays.fill(rows, -1);
        forEach(model, (row, index) -> rows[row] = index);
        return rows;
    }

    /** Visits each condition's rows, with its index. Where two meet, the one that holds comes last. */
    public static void forEach(Model model, BiConsumer<Integer, Integer> visitor) {
        Grid grid = model.grid();
        for (int k = 0; k < model.conditions().size(); k++) {
            Condition condition = model.conditions().get(k);
            Box line = condition.side().line(grid, condition.depth());
            for (int j = line.j0(); j < line.j1(); j++) {
                int start = condition.component() * grid.size() + j * grid.nx();
                for (int i = line.i0(); i < line.i1(); i++) {
                    visitor.accept(start + i, k);
                }
            }
        }
    }
}
