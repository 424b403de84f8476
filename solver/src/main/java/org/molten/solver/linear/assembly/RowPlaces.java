package org.molten.solver.linear.assembly;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.grid.Side;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.operator.ConditionRows;

/**
 * The place of each row in the symmetric form. If each of two equations diffuses the other's unknown, as in Cahn-Hilliard and
 * Schrödinger, a node's two conditions change places, so that each closes the equation that it belongs to.
 */
public final class RowPlaces {
    private final int size;
    private final boolean crossed;
    private final Map<Integer, Side> sides = new HashMap<>();

    public RowPlaces(Model model) {
        size = model.grid().block().length();
        crossed = model.components() == 2
                && IntStream.range(0, 2)
                        .allMatch(c -> Calculus.jets(model.equations().get(c)).stream()
                                .filter(jet -> jet.order() == 2)
                                .map(Jet::component)
                                .distinct()
                                .toList()
                                .equals(List.of(1 - c)));
        ConditionRows.forEach(
                model,
                (row, index) -> sides.put(row, model.conditions().get(index).side()));
    }

    public boolean isCrossed() {
        return crossed;
    }

    public int[] conditionRows() {
        return sides.keySet().stream().mapToInt(Integer::intValue).sorted().toArray();
    }

    /** The side whose condition has taken a row over, if any. */
    @Nullable
    Side sideOf(int row) {
        return sides.get(row);
    }

    public int of(int row) {
        int other = crossed ? (row < size ? row + size : row - size) : row;
        return sides.containsKey(row) && sides.containsKey(other) ? other : row;
    }
}
