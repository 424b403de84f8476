package org.molten.discretizations.model;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Differencing;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Divergence;
import org.molten.discretizations.language.Jet;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Op;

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

    /** The same problem with the narrowest stencils and no sources, whose Jacobian serves as a preconditioner. */
    public Model compact() {
        List<Expr> bare = equations.stream().map(Model::withoutSources).toList();
        return new Model(unknowns, grid, bare, conditions, List.of(Differencing.COMPACT, Differencing.COMPACT), upwind);
    }

    private static Expr withoutSources(Expr equation) {
        // A term with no unknown is empty.
        Map<Expr, Optional<Expr>> kept = Graphs.fold(List.of(equation), (node, operands) -> {
            if (operands.stream().allMatch(Optional::isEmpty)) {
                return Optional.of(node).filter(leaf -> leaf.op() == Op.LEAF && !(leaf.data() instanceof Coordinate));
            }
            boolean isSum = node.op() == Op.ADD || node.op() == Op.SUBTRACT || node.op() == Op.NEGATE;
            return Optional.of(
                    isSum
                            ? node.with(operands.stream()
                                    .map(term -> term.orElse(Expr.ZERO))
                                    .toList())
                            : node);
        });
        return requireNonNull(kept.get(equation)).orElse(equation);
    }

    /** What the Jacobian depends on. */
    public List<Object> jacobianSymbols() {
        return symbolsOfSlopes(
                Stream.concat(equations.stream(), conditions.stream().map(Condition::residual))
                        .toList());
    }

    /** Whether the problem is linear, with coefficients that do not change in time. */
    public boolean hasConstantJacobian() {
        return jacobianSymbols().stream()
                .allMatch(symbol -> symbol.equals(Coordinate.X) || symbol.equals(Coordinate.Y));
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

    /** Whether the Jacobian changes in time only through reactions: terms of the equations with no derivative. */
    public boolean isSemilinear() {
        List<Expr> slopes = new ArrayList<>();
        List<Expr> linear =
                new ArrayList<>(conditions.stream().map(Condition::residual).toList());
        Graphs.symbols(equations, Divergence.class).forEach(term -> linear.add(term.flux()));
        for (Expr equation : equations) {
            slopes.add(Derivatives.along(
                    equation,
                    symbol -> symbol instanceof Coordinate
                                    || (symbol instanceof Jet jet && jet.equals(Jet.of(jet.component())))
                            ? Expr.ZERO
                            : Expr.leaf(List.of(symbol))));
        }
        return Stream.concat(symbolsOfSlopes(linear).stream(), Graphs.symbols(slopes, Object.class).stream())
                .allMatch(symbol -> symbol instanceof List || symbol == Coordinate.X || symbol == Coordinate.Y);
    }

    /** Whether each row reads time derivatives only at its own node. */
    public boolean hasLumpedMass() {
        return residuals().stream()
                        .flatMap(residual -> Calculus.jets(residual).stream())
                        .noneMatch(jet -> jet.rate() && jet.dx() + jet.dy() > 0)
                && conditions.stream()
                        .filter(condition -> condition.depth() > 0)
                        .flatMap(condition -> Calculus.jets(condition.residual()).stream())
                        .noneMatch(Jet::rate);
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
