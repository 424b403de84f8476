package org.molten.discretizations.operator;

import java.util.Arrays;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.model.Condition;
import org.molten.discretizations.model.Model;
import org.molten.kernels.Box;

/** Finds the rows of the residual that boundary conditions take over. */
public final class ConditionRows {
    private ConditionRows() {}

    /** For each row, the index of the condition that holds there, or -1. */
    public static int[] of(Model model) {
        Grid grid = model.grid();
        int[] rows = new int[model.size()];
        Arrays.fill(rows, -1);
        for (int k = 0; k < model.conditions().size(); k++) {
            Condition condition = model.conditions().get(k);
            Box line = condition.side().line(grid, condition.depth());
            for (int j = line.j0(); j < line.j1(); j++) {
                int start = condition.component() * grid.size() + j * grid.nx();
                Arrays.fill(rows, start + line.i0(), start + line.i1(), k);
            }
        }
        return rows;
    }
}
