package org.molten.solver.input;

import java.util.BitSet;
import java.util.List;
import java.util.Map;
import org.molten.discretizations.grid.GridFunctions;
import org.molten.discretizations.language.Table;
import org.molten.discretizations.language.Value;
import org.molten.discretizations.model.Drivers;
import org.molten.discretizations.model.Model;
import org.molten.kernels.expr.Expr;
import org.molten.solver.linear.stage.SolverOptions;
import org.molten.solver.time.TimeOptions;
import org.molten.solver.time.Watches;

/**
 * A problem that has been read and checked. {@code exact} has the known solutions by name, and {@code functions} works
 * on values at the grid's nodes. {@code jumps} has for each axis the cells in which any data jump. The fastest mode is never slower than {@code leastStiffness}.
 */
public record Plan(
        String title,
        Model model,
        Drivers drivers,
        double[] initial,
        Map<String, Value> exact,
        List<Table> tables,
        GridFunctions functions,
        List<BitSet> jumps,
        double leastStiffness,
        TimeOptions time,
        Watches watches,
        SolverOptions solver,
        List<String> formats,
        List<String> warnings) {
    /** The same problem with other steps, and with no reports and nothing to stop it early. */
    public Plan with(TimeOptions other) {
        return new Plan(
                title,
                model,
                drivers,
                initial,
                exact,
                tables,
                functions,
                jumps,
                leastStiffness,
                other,
                new Watches(Expr.ZERO, watches.events(), Map.of()),
                solver,
                formats,
                warnings);
    }
}
