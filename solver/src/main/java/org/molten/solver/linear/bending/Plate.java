package org.molten.solver.linear.bending;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Side;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.problem.Condition;
import org.molten.kernels.Box;

/**
 * The component {@code column}, whose highest derivatives stand in the equation {@code row}. The two differ for w_tt + Δ²w = 0,
 * which is a system for w and its rate. {@code orders} has the highest even derivative along each axis, and {@code supports}
 * the order of each condition on a side, from the wall inwards.
 */
record Plate(int row, int column, List<Integer> orders, Map<Side, List<Integer>> supports) {
    static final int BENDING = 4;

    /** None, as at a wall whose flux is given; then clamped, pinned, sliding and free. */
    private static final Set<List<Integer>> OF_BENDING =
            Set.of(List.of(), List.of(0, 1), List.of(0, 2), List.of(1, 3), List.of(2, 3));

    private static final Set<List<Integer>> OF_STRETCHING = Set.of(List.of(), List.of(0), List.of(1));

    /** One for each component that has an even derivative in its own equation, or a fourth in that of its rate. */
    static List<Plate> of(Model model) {
        List<List<Jet>> jets = model.residuals().stream().map(Calculus::jets).toList();
        List<Plate> plates = new ArrayList<>();
        for (int c = 0; c < model.components(); c++) {
            int column = c;
            List<Jet> own = jets.get(column);
            int row = own.stream().anyMatch(jet -> jet.order() > 0)
                    ? column
                    : own.stream()
                            .mapToInt(Jet::component)
                            .filter(other -> orders(jets.get(other), column).contains(BENDING))
                            .findFirst()
                            .orElse(column);
            List<Integer> orders = orders(jets.get(row), column);
            if (orders.stream().anyMatch(order -> order > 0)) {
                plates.add(new Plate(row, column, orders, supports(model, column)));
            }
        }
        Set<Integer> rates =
                plates.stream().filter(Plate::hasRate).map(Plate::row).collect(Collectors.toSet());
        return plates.stream().filter(plate -> !rates.contains(plate.column)).toList();
    }

    private static List<Integer> orders(List<Jet> jets, int column) {
        return IntStream.range(0, Box.AXES)
                .mapToObj(axis -> jets.stream()
                        .filter(jet -> jet.component() == column && !jet.rate() && jet.order() == jet.order(axis))
                        .mapToInt(jet -> jet.order() / 2 * 2)
                        .max()
                        .orElse(0))
                .toList();
    }

    private static Map<Side, List<Integer>> supports(Model model, int column) {
        Map<Side, List<Integer>> supports = new EnumMap<>(Side.class);
        for (Side side : Side.values()) {
            supports.put(
                    side,
                    model.conditions().stream()
                            .filter(condition -> condition.side() == side && condition.component() == column)
                            .sorted(Comparator.comparingInt(Condition::depth))
                            .map(condition -> Calculus.jets(condition.residual()).stream()
                                    .filter(jet -> jet.component() == column && jet.order() == jet.order(side.axis()))
                                    .mapToInt(Jet::order)
                                    .max()
                                    .orElse(-1))
                            .toList());
        }
        return supports;
    }

    /** Whether its equation is that of another component, its rate. */
    boolean hasRate() {
        return row != column;
    }

    boolean bends(int axis) {
        return orders.get(axis) == BENDING;
    }

    List<Integer> support(Side side) {
        return requireNonNull(supports.get(side));
    }

    /** Whether every side has conditions that keep the operator symmetric. */
    boolean isSupported() {
        return Stream.of(Side.values())
                .allMatch(side -> (bends(side.axis()) ? OF_BENDING : OF_STRETCHING).contains(support(side)));
    }

    /** The order of the condition that takes the row at a position along an axis, or -1. */
    int conditionAt(Grid grid, int axis, int position) {
        for (int end = 0; end < 2; end++) {
            List<Integer> support = support(Side.of(axis, end));
            int depth = end == 0 ? position : grid.axis(axis).size() - 1 - position;
            if (depth < support.size()) {
                return support.get(depth);
            }
        }
        return -1;
    }
}
