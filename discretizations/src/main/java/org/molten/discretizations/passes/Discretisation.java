package org.molten.discretizations.passes;

import java.util.BitSet;
import java.util.List;
import java.util.Map;
import org.molten.discretizations.analysis.Drivers;
import org.molten.discretizations.analysis.PointSources;
import org.molten.discretizations.choice.Choices;
import org.molten.discretizations.grid.GridFunctions;
import org.molten.discretizations.model.Model;
import org.molten.kernels.expr.Expr;

/**
 * A problem on one grid. {@code functions} works on values at its nodes, and {@code meaning} gives any other expression the meaning that it has in the equations.
 * {@code jumps} has for each axis the cells in which any data jump, other than at a source that is a point. The fastest mode is never slower than {@code leastStiffness}. {@code forms} has the equations after each pass.
 */
public record Discretisation(
        Model model,
        Choices choices,
        double[] initial,
        Drivers drivers,
        GridFunctions functions,
        Meaning meaning,
        List<BitSet> jumps,
        PointSources sources,
        double leastStiffness,
        Map<String, List<Expr>> forms,
        List<String> warnings) {}
