package org.molten.solver.control;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.molten.discretizations.analysis.Drivers;
import org.molten.discretizations.language.Geometry;
import org.molten.discretizations.language.Table;
import org.molten.discretizations.model.Model;
import org.molten.kernels.expr.Expr;
import org.molten.solver.linear.Vectors;

/** What the steps of one run answer to. */
public record Control(
        Geometry geometry,
        TimeOptions options,
        List<Table> tables,
        Breakpoints breakpoints,
        Pulses pulses,
        Scales scales) {
    public static Control of(
            TimeOptions options,
            List<Table> tables,
            Drivers drivers,
            Model model,
            List<Expr> conditions,
            double[] initial) {

        // A fixed step's stages may lie beyond the end of the run.
        double reach =
                Math.max(1, Arrays.stream(options.scheme().abscissae()).max().orElse(1)) * options.step();
        Breakpoints breakpoints = new Breakpoints(
                Stream.concat(model.residuals().stream(), conditions.stream()).toList(),
                tables,
                options,
                options.end() + reach);
        Pulses pulses = new Pulses(drivers, tables, options, breakpoints);
        return new Control(
                model.grid().geometry(),
                options,
                tables,
                breakpoints,
                pulses,
                new Scales(drivers, pulses, model.unknowns(), options, initial));
    }

    public ErrorNorm norm(Vectors vectors) {
        return ErrorNorm.of(vectors, scales, options);
    }
}
