package org.molten.solver.input;

import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.molten.discretizations.choice.Choices;
import org.molten.discretizations.language.Geometry;
import org.molten.discretizations.language.Scope;
import org.molten.solver.control.TimeOptions;

/** Reads from [domain] which coordinates a problem has. */
final class DomainReader {
    /** A start this many runs from 0 would cost the shortest steps a digit, so time is counted from there. */
    private static final double FAR = 10;

    private DomainReader() {}

    /** The direction of time is left forward, since finding it takes the definitions. */
    static Geometry geometry(Settings settings) {
        Predicate<String> has = axis -> settings.find("domain." + axis).isPresent();
        Optional<Setting> kind = settings.find("domain.coordinates");
        String coordinates = kind.map(given -> given.choice(List.of("cartesian", "cylindrical", "polar", "spherical")))
                .orElse(has.test("r") || has.test("theta") ? "cylindrical" : "cartesian");
        if (coordinates.equals("cartesian")) {
            refuse(settings, "r", "theta");
            if (has.test("z")) {
                settings.require(
                        "domain.x",
                        "x = [start, end]: a 1D problem uses x, a 2D one x and y, and only a 3D one z; a cylinder has r and z");
                settings.require("domain.y", "y = [start, end]: a 2D problem uses x and y, and only a 3D one z");
            }
            if (has.test("y")) {
                settings.require("domain.x", "x = [start, end]: a 1D problem uses x, not y");
            }
            return new Geometry(Stream.of("x", "y", "z").filter(has).toList(), 0, false, !has.test("t"));
        }
        settings.require("domain.r", "r = [start, end], which " + coordinates + " coordinates have");
        boolean spherical = coordinates.equals("spherical");
        refuse(settings, spherical ? new String[] {"x", "y", "theta", "z"} : new String[] {"x", "y"});
        return new Geometry(
                Stream.of("r", "theta", "z").filter(has).toList(), spherical ? 2 : 1, false, !has.test("t"));
    }

    private static void refuse(Settings settings, String... axes) {
        for (String axis : axes) {
            settings.find("domain." + axis).ifPresent(given -> {
                throw given.error("these coordinates have no " + axis
                        + "; give x, y and z, or r with theta or z or both, or r alone for a sphere");
            });
        }
    }

    static Geometry directed(Geometry geometry, Settings settings, Scope numbers, Choices method) {
        double[] ends = settings.find("domain.t").stream()
                .flatMap(span -> span.items().stream())
                .mapToDouble(end -> end.number(numbers))
                .toArray();
        return new Geometry(
                geometry.axes(),
                geometry.power(),
                ends.length == 2 && ends[1] < ends[0],
                geometry.steady(),
                method.has(TimeOptions.ORIGIN)
                        ? method.get(TimeOptions.ORIGIN)
                        : ends.length == 2 && Math.abs(ends[0]) > FAR * Math.abs(ends[1] - ends[0]) ? ends[0] : 0);
    }
}
