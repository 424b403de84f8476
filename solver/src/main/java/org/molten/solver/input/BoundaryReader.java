package org.molten.solver.input;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import org.molten.discretizations.grid.Side;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Value;
import org.molten.discretizations.problem.Entry;
import org.molten.kernels.expr.Expr;

/** Reads [boundary]. */
final class BoundaryReader {
    private final Settings settings;

    private final Map<Side, List<Entry>> entries = new EnumMap<>(Side.class);

    /** {@code residual} turns an entry into the value that must be zero. */
    BoundaryReader(Settings settings, SpaceReader space, BiFunction<Setting, Side, Value> residual) {
        Predicate<Side> exists = space::hasSide;
        this.settings = settings;

        Optional<Setting> all = settings.find("boundary.all");
        if (all.isPresent() && Arrays.stream(Side.values()).noneMatch(exists)) {
            throw all.get().error("the domain has no sides, being periodic or without x; remove [boundary]");
        }
        for (Side side : Side.values()) {
            if (space.isPole(side)) {
                own(side).stream()
                        .flatMap(given -> given.items().stream())
                        .filter(item -> !isSymmetry(residual.apply(item, side)))
                        .forEach(item -> {
                            throw item.error(
                                    "r = 0 is inside the body, and takes no condition; remove this one, or start r above 0");
                        });
                entries.put(side, List.of());
            } else if (exists.test(side)) {
                List<Setting> items =
                        own(side).or(() -> all).map(Setting::items).orElse(List.of());
                entries.put(
                        side,
                        items.stream()
                                .map(item -> new Entry(residual.apply(item, side), item.text()))
                                .toList());
            } else if (own(side).isPresent()) {
                throw own(side)
                        .orElseThrow()
                        .error("there is no " + side.key()
                                + " side, since its axis is periodic or missing from [domain]; remove this condition");
            }
        }
    }

    /** No slope at the axis, which holds of itself. */
    private static boolean isSymmetry(Value residual) {
        return Calculus.jets(residual.re()).stream().allMatch(jet -> jet.order(0) == 1)
                && Calculus.at(residual.re(), component -> Expr.ZERO).is(0);
    }

    private Optional<Setting> own(Side side) {
        return settings.find("boundary." + side.key());
    }

    Map<Side, List<Entry>> entries() {
        return entries;
    }
}
