package org.molten.discretizations.operator;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.model.Condition;
import org.molten.discretizations.model.Model;
import org.molten.kernels.Box;

/** Where a Jacobian may be non-zero, axis by axis. Unlike a {@link Sparsity}, it holds nothing as large as the grid. */
public final class Footprint {
    /** Equations or conditions of one component read another, at other nodes along each axis or only at their own. */
    public record Coupling(int row, int column, boolean ofCondition, boolean alongX, boolean alongY) {}

    private final Grid grid;
    private final List<Coupling> couplings = new ArrayList<>();
    private final Span[] windows = new Span[2];

    Footprint(Model model, Reaches reaches) {
        grid = model.grid();
        Arrays.setAll(windows, axis -> {
            int size = grid.axis(axis).size();
            return new Span(Span.identity(size).low(), Span.identity(size).high());
        });
        for (int c = 0; c < model.components(); c++) {
            for (Reaches.Reach reach : reaches.ofEquation(c)) {
                couplings.add(coupling(c, false, reach, reaches));
                Box all = Box.of(grid.nx(), grid.ny());
                widen(reach, all, all);
            }
        }
        for (int k = 0; k < model.conditions().size(); k++) {
            Condition condition = model.conditions().get(k);
            for (Reaches.Reach reach : reaches.ofCondition(k)) {
                couplings.add(
                        condition.depth() == 0
                                ? coupling(condition.component(), true, reach, reaches)
                                : new Coupling(condition.component(), reach.component(), true, true, true));
                widen(
                        reach,
                        condition.side().line(grid, condition.depth()),
                        condition.side().line(grid, 0));
            }
        }
    }

    private static Coupling coupling(int row, boolean ofCondition, Reaches.Reach reach, Reaches reaches) {
        return new Coupling(
                row, reach.component(), ofCondition, !reaches.isPointwise(reach.x()), !reaches.isPointwise(reach.y()));
    }

    /** The rows in one box hold results that are evaluated in another of the same shape. */
    private void widen(Reaches.Reach reach, Box rows, Box evaluated) {
        for (int axis = 0; axis < 2; axis++) {
            Span window = windows[axis];
            int shift = axis == 0 ? evaluated.i0() - rows.i0() : evaluated.j0() - rows.j0();
            for (int k = axis == 0 ? rows.i0() : rows.j0(); k < (axis == 0 ? rows.i1() : rows.j1()); k++) {
                window.low()[k] = Math.min(window.low()[k], reach.along(axis).low()[k + shift]);
                window.high()[k] = Math.max(window.high()[k], reach.along(axis).high()[k + shift]);
            }
        }
    }

    public List<Coupling> couplings() {
        return couplings;
    }

    /** No row reads two nodes of one colour. */
    public Colouring colouring(int axis) {
        int widest = 1;
        for (int k = 0; k < grid.axis(axis).size(); k++) {
            widest = Math.max(widest, windows[axis].high()[k] - windows[axis].low()[k] + 1);
        }
        return Colouring.of(grid.axis(axis), widest);
    }

    /** Entry {@code colour·size + k} is -1, 0 or 1: the side on which the rows at node k read that colour, if they do. */
    public int[] directions(int axis) {
        Axis nodes = grid.axis(axis);
        Colouring colouring = colouring(axis);
        int[] directions = new int[colouring.count() * nodes.size()];
        for (int k = 0; k < nodes.size(); k++) {
            int low = windows[axis].low()[k];
            int high = windows[axis].high()[k];
            // On a very short periodic axis a node is read from both sides, and the nearer one wins.
            for (int distance = Math.max(k - low, high - k); distance >= 0; distance--) {
                for (int other : new int[] {Math.max(low, k - distance), Math.min(high, k + distance)}) {
                    directions[colouring.of(Math.floorMod(other, nodes.size())) * nodes.size() + k] =
                            Integer.signum(other - k);
                }
            }
        }
        return directions;
    }
}
