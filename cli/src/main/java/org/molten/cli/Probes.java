package org.molten.cli;

import java.util.Arrays;
import java.util.Locale;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.language.Position;
import org.molten.discretizations.language.Scope;
import org.molten.discretizations.language.Text;

/** Reads the points of --probe. */
final class Probes {
    private Probes() {}

    static double[] parse(String text, Grid grid) {
        Position option = Position.of("--probe " + text);
        int dimensions = grid.dimensions();
        if (dimensions == 0) {
            throw option.error("a problem with no x has no places, and its values are always reported; remove --probe");
        }
        String form = "expected " + String.join("=0.5,", grid.geometry().axes()) + "=0.5" + " for this problem";
        double[] point = new double[dimensions];
        Arrays.fill(point, Double.NaN);
        for (String part : text.split(",", -1)) {
            String[] sides = part.split("=", 2);
            int axis = grid.geometry().axes().indexOf(sides[0].strip().toLowerCase(Locale.ROOT));
            if (sides.length < 2 || axis < 0 || !Double.isNaN(point[axis])) {
                throw option.error(form);
            }
            point[axis] = Scope.empty().number(new Text(sides[1], option));
            if (!grid.axis(axis).contains(point[axis])) {

                throw option.error("this is outside the domain; choose from "
                        + grid.axis(axis).start() + " to " + grid.axis(axis).end());
            }
        }
        if (Arrays.stream(point).anyMatch(Double::isNaN)) {
            throw option.error(form);
        }
        return point;
    }
}
