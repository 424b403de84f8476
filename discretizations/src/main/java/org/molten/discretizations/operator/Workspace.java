package org.molten.discretizations.operator;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.grid.Differencing;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.model.Model;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.expr.Expr;

/** The arrays that an operator shares with its compact form: intermediate fields, and coefficients that never change. */
final class Workspace {
    private record Coefficient(Expr value, Location location) {}

    private final Device device;
    private final Layout layout;
    private final List<Buffer> fields = new ArrayList<>();
    private final Map<Coefficient, Element> coefficients = new HashMap<>();
    private @Nullable Object holder;

    Workspace(Model model, Device device) {
        this.device = device;
        Grid grid = model.grid();
        layout = grid.block()
                .withGhosts(axis ->
                        grid.hasNeighbours(axis) || model.rules().get(axis).closure() == Differencing.Closure.CAPTURING
                                ? model.rules().get(axis).reach()
                                : model.rules().get(axis).hasVolumes() ? 1 : 0);
    }

    /** The layout of intermediate fields, which has ghosts where a block has neighbours, and room for the fluxes at walls. */
    Layout layout() {
        return layout;
    }

    /** Each operator numbers its fields from 0, so one overwrites the other's. */
    Buffer field(int number) {
        while (fields.size() <= number) {
            fields.add(device.doubles(layout.length()));
        }
        return fields.get(number);
    }

    /** Notes whose values the fields are about to hold, and returns whether they held them already. */
    @SuppressWarnings("ReferenceEquality")
    boolean claim(@Nullable Object operator) {
        boolean held = holder == operator;
        holder = operator;
        return held;
    }

    /** Where a function of space is stored. Whoever asks first must fill it. */
    Element coefficient(Expr value, Location location, Supplier<Element> place) {
        return coefficients.computeIfAbsent(new Coefficient(value, location), unused -> place.get());
    }
}
