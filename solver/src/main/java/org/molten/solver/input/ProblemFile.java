package org.molten.solver.input;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.molten.discretizations.choice.Choices;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Delta;
import org.molten.discretizations.language.Measure;
import org.molten.discretizations.language.Table;
import org.molten.discretizations.language.Value;
import org.molten.discretizations.problem.Written;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.solver.control.TimeOptions;
import org.molten.solver.linear.stage.SolverOptions;
import org.molten.solver.monitor.Watches;

/** What a problem file says, checked as far as that needs no grid. {@code pinned} has the choices that it makes itself, and {@code exact} its known solutions by name. {@code numbers} are the unknowns that do not vary in space. */
public record ProblemFile(
        String title,
        Written written,
        Choices pinned,
        Map<String, Value> exact,
        List<Table> tables,
        List<Reading> data,
        Map<String, String> units,
        List<String> numbers,
        SpaceReader space,
        int[] cells,
        List<InitialValue> initial,
        TimeOptions time,
        Watches watches,
        SolverOptions solver,
        List<String> formats,
        List<String> warnings,
        Settings settings) {
    /** Refuses a point value or a point source that has no place on the grid. */
    public void checkPlaces(Grid grid) {
        List<Expr> all = new ArrayList<>(expressions());
        for (Measure measure : Measure.in(all)) {
            if (measure.kind() == Measure.Kind.PROBE
                    && !grid.contains(
                            measure.point().stream().mapToDouble(x -> x).toArray())) {
                throw settings.where("\\w\\(\\s*"
                                + Pattern.quote(
                                        String.valueOf(measure.point().get(0)).replaceFirst("\\.0$", "")))
                        .error("the probe at " + measure.point()
                                + " is not a point of the domain; give one coordinate for each axis");
            }
        }
        all.addAll(written.starts());
        for (Delta delta : Graphs.symbols(all.stream().map(Calculus::expand).toList(), Delta.class)) {
            if (grid.axis(0).pole() > 0 && Coordinate.X.fix(delta.argument(), 0).is(0)) {
                throw settings.where("delta\\s*\\(")
                        .error(
                                "r = 0 has no volume, so a delta there gives nothing; spread the source over a small radius, as in if(r < a, Q/(pi*a^2), 0)");
            }
        }
    }

    /** The equations, the conditions and what is watched. */
    public List<Expr> expressions() {
        return Stream.of(written.equations(), written.conditions(), watches.all())
                .flatMap(List::stream)
                .toList();
    }

    /** A name with its unit, for a picture. */
    public String label(String name) {
        String shown =
                written.unknowns().complex() && written.unknowns().names().contains(name) ? "|" + name + "|" : name;
        return units.containsKey(name) ? shown + " (" + units.get(name) + ")" : shown;
    }
}
