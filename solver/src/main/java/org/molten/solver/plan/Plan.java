package org.molten.solver.plan;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.molten.discretizations.choice.Choices;
import org.molten.discretizations.grid.GridFunctions;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.passes.Discretisation;
import org.molten.discretizations.problem.Binding;
import org.molten.kernels.expr.Expr;
import org.molten.solver.control.TimeOptions;
import org.molten.solver.input.ProblemFile;
import org.molten.solver.linear.stage.SolverOptions;
import org.molten.solver.monitor.Watches;

/** A problem on one grid, with all of its method chosen. {@code rebinding} plans it again, by the same method, for other values of its parameters. */
public record Plan(
        ProblemFile file,
        Discretisation space,
        Choices choices,
        TimeOptions time,
        Watches watches,
        SolverOptions solver,
        List<String> warnings,
        Binding binding,
        Function<Binding, Plan> rebinding) {
    public Model model() {
        return space.model();
    }

    public double[] initial() {
        return space.initial();
    }

    public GridFunctions functions() {
        return space.functions();
    }

    /** The same problem with other steps, for a trial. It also reports the size of each report's terms. */
    public Plan with(TimeOptions other) {
        Map<String, Expr> reports = new LinkedHashMap<>(watches.reports());
        file.watches()
                .terms()
                .forEach((name, terms) -> reports.put(name, space.meaning().watched(binding.apply(terms))));
        return new Plan(
                file,
                space,
                choices,
                other,
                new Watches(watches.stop(), watches.events(), reports),
                solver,
                warnings,
                binding,
                changed -> rebinding.apply(changed).with(other));
    }

    /** The plan after events have given the parameters these values. */
    public Plan after(double[] values) {
        return rebinding.apply(binding.after(values, file.expressions()));
    }
}
