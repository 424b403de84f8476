package org.molten.discretizations.operator;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.problem.Condition;
import org.molten.kernels.Box;

/** Where a Jacobian may be non-zero, axis by axis. Unlike a {@link Sparsity}, it holds nothing as large as the grid. */
public final class Footprint {
    /** Equations or conditions of one component read another, at other nodes along the axes whose bits are set. */
    public record Coupling(int row, int column, boolean ofCondition, int axes) {}

    private final Grid grid;
    private final List<Coupling> couplings = new ArrayList<>();
    private final Span[] windows = new Span[Box.AXES];

    Footprint(Model model, Reaches reaches) {
        grid = model.grid();
        Arrays.setAll(windows, axis -> {
            int size = grid.axis(axis).size();
            return new Span(Span.identity(size).low(), Span.identity(size).high());
        });
        for (int c = 0; c < model.components(); c++) {
            for (Reaches.Reach reach : reaches.ofEquation(c)) {
                couplings.add(new Coupling(c, reach.component(), false, reaches.axesOf(reach)));
                widen(reach, grid.box(), grid.box());
            }
        }
        for (int k = 0; k < model.conditions().size(); k++) {
            Condition condition = model.conditions().get(k);
            int across = condition.depth() == 0 ? 0 : 1 << condition.side().axis();
            for (Reaches.Reach reach : reaches.ofCondition(k)) {
                couplings.add(
                        new Coupling(condition.component(), reach.component(), true, reaches.axesOf(reach) | across));
                widen(
                        reach,
                        condition.side().layer(grid, condition.depth()),
                        condition.side().layer(grid, 0));
            }
        }
    }

    /** The rows in one box hold results that are evaluated in another of the same shape. */
    private void widen(Reaches.Reach reach, Box rows, Box evaluated) {
        for (int axis = 0; axis < Box.AXES; axis++) {
            Span window = windows[axis];
            int shift = evaluated.from(axis) - rows.from(axis);
            for (int k = rows.from(axis); k < rows.to(axis); k++) {
                window.low()[k] = Math.min(window.low()[k], reach.along(axis).low()[k + shift]);
                window.high()[k] = Math.max(window.high()[k], reach.along(axis).high()[k + shift]);
            }
        }
    }

    public List<Coupling> couplings() {
        return couplings;
    }

    /** For each axis, the nodes that each row reads. */
    public List<Span> windows() {
        return List.of(windows);
    }
}
