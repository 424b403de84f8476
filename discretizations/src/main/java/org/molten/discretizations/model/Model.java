package org.molten.discretizations.model;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Differencing;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Divergence;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/**
 * A problem in symbolic form: F(t, u, u_t) = 0, with one real equation for each component, in the components' order.
 * The conditions are sorted by {@link Condition#BY_PRIORITY}. Boundary stencils follow {@code rules}, one for each axis.
 */
public record Model(
        Unknowns unknowns,
        Grid grid,
        List<Expr> equations,
        List<Condition> conditions,
        List<Differencing> rules,
        boolean upwind) {
    public int components() {
        return unknowns.components();
    }

    public int size() {
        return components() * grid.size();
    }

    /** Equations and conditions, with their divergences written out. */
    public List<Expr> residuals() {
        return Stream.concat(
                        equations.stream().map(Calculus::expand),
                        conditions.stream().map(Condition::residual))
                .toList();
    }

    /** The same problem with the narrowest stencils, whose Jacobian serves as a preconditioner. */
    public Model compact() {
        return new Model(
                unknowns, grid, equations, conditions, List.of(Differencing.COMPACT, Differencing.COMPACT), upwind);
    }

    /** What the Jacobian depends on. */
    public List<Object> jacobianSymbols() {
        return symbolsOfSlopes(
                Stream.concat(equations.stream(), conditions.stream().map(Condition::residual))
                        .toList());
    }

    private static List<Object> symbolsOfSlopes(List<Expr> residuals) {
        List<Expr> coefficients = new ArrayList<>();
        List<Expr> terms = new ArrayList<>(residuals);
        Graphs.symbols(residuals, Divergence.class).forEach(term -> terms.add(term.flux()));
        for (Expr term : terms) {
            coefficients.add(Derivatives.along(
                    term, symbol -> symbol instanceof Coordinate ? Expr.ZERO : Expr.leaf(List.of(symbol))));
        }
        return Graphs.symbols(coefficients, Object.class).stream()
                .filter(symbol -> !(symbol instanceof List))
                .toList();
    }

    /** Whether, in 1D, the Jacobian's rows are the same at every node away from the ends. */
    public boolean isTranslationInvariant() {
        return grid.dimensions() == 1
                && grid.x().spacing() == Axis.Spacing.UNIFORM
                && symbolsOfSlopes(equations).stream().allMatch(Coordinate.T::equals);
    }

    /** An entry of the solution, for messages: "u at x = 0.5". */
    public String describe(int index) {
        return unknowns.nameOf(index / grid.size()) + grid.describe(index % grid.size());
    }
}
