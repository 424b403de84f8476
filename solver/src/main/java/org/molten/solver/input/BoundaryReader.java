package org.molten.solver.input;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.language.Value;
import org.molten.discretizations.model.Boundary;
import org.molten.discretizations.model.Condition;
import org.molten.discretizations.model.PrincipalPart;
import org.molten.discretizations.model.Side;
import org.molten.discretizations.model.Unknowns;

/** Reads [boundary], and on a grid gives each condition its rows. */
final class BoundaryReader {
    private final Settings settings;
    private final Unknowns unknowns;
    private final Map<Side, List<Boundary.Entry>> entries = new EnumMap<>(Side.class);

    /** {@code residual} turns an entry into the value that must be zero. */
    BoundaryReader(Settings settings, Unknowns unknowns, Predicate<Side> exists, Function<Setting, Value> residual) {
        this.settings = settings;
        this.unknowns = unknowns;
        Optional<Setting> all = settings.find("boundary.all");
        if (all.isPresent() && Arrays.stream(Side.values()).noneMatch(exists)) {
            throw all.get().error("the domain has no sides, being periodic or without x; remove [boundary]");
        }
        for (Side side : Side.values()) {
            if (exists.test(side)) {
                List<Setting> items =
                        own(side).or(() -> all).map(Setting::items).orElse(List.of());
                entries.put(
                        side,
                        items.stream()
                                .map(item -> new Boundary.Entry(residual.apply(item), item.text()))
                                .toList());
            }
        }
    }

    private Optional<Setting> own(Side side) {
        return settings.find("boundary." + side.key());
    }

    List<Condition> conditions(Grid grid, PrincipalPart part) {
        Boundary boundary = new Boundary(unknowns, part);
        List<Condition> conditions = new ArrayList<>();
        for (Side side : Side.values()) {
            if (side.existsOn(grid) && side.end() == 0) {
                conditions.addAll(boundary.place(
                        side.axis(), end -> requireNonNull(entries.get(end)), settings.positionOf("boundary")));
            } else if (!side.existsOn(grid) && own(side).isPresent()) {
                throw own(side)
                        .orElseThrow()
                        .error("there is no " + side.key()
                                + " side, since its axis is periodic or missing from [domain]; remove this condition");
            }
        }

        return conditions;
    }
}
