package org.molten.solver.input;

import java.util.List;
import java.util.Map;
import org.molten.discretizations.grid.GridFunctions;
import org.molten.discretizations.language.Table;
import org.molten.discretizations.language.Value;
import org.molten.discretizations.model.Model;
import org.molten.kernels.expr.Expr;
import org.molten.solver.linear.stage.SolverOptions;
import org.molten.solver.time.TimeOptions;

/**
 * A problem that has been read and checked. {@code exact} has the known solutions by name, and {@code functions} works
 * on values at the grid's nodes. The fastest mode is never slower than {@code leastStiffness}.
 */
public record Plan(
        String title,
        Model model,
        double[] initial,
        Map<String, Value> exact,
        List<Table> tables,
        GridFunctions functions,
        double leastStiffness,
        TimeOptions time,
        Expr stopCondition,
        SolverOptions solver,
        List<String> formats,
        List<String> warnings) {}
