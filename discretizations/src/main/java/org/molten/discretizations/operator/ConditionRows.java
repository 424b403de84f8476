package org.molten.discretizations.operator;

import java.util.Arrays;
import java.util.function.BiConsumer;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.problem.Condition;

/** Finds the rows of the block's residual that boundary conditions take over. */
public final class ConditionRows {
    private ConditionRows() {}

    /** For each row, the index of the condition that holds there, or -1. */
    public static int[] of(Model model) {
        int[] rows = new int[model.ownSize()];
        Arrays.fill(rows, -1);
        forEach(model, (row, index) -> rows[row] = index);
        return rows;
    }

    /** Visits each condition's rows, with its index. Where two meet, the one that holds comes last. */
    public static void forEach(Model model, BiConsumer<Integer, Integer> visitor) {
        Layout layout = model.grid().block();
        for (int k = 0; k < model.conditions().size(); k++) {
            int index = k;
            Condition condition = model.conditions().get(k);
            layout.forEach(
                    model.grid().own(condition.side().layer(model.grid(), condition.depth())),
                    node -> visitor.accept(layout.inComponent(node, condition.component()), index));
        }
    }
}
