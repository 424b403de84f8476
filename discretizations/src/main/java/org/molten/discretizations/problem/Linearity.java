package org.molten.discretizations.problem;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Captured;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Known;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/** Finds what the coefficients of a Jacobian depend on. */
public final class Linearity {
    /** Stands for the change of a symbol. */
    private record Change(Object symbol) {}

    private Linearity() {}

    /** The symbols in the derivatives of the residuals, and of the fluxes inside them, by the solution. */
    public static List<Object> symbols(List<Expr> residuals) {
        List<Expr> terms = Calculus.withInner(residuals);
        // The weights of a reconstruction vary with the solution, even for a linear flux.
        Graphs.symbols(terms, Captured.class)
                .forEach(term -> terms.add(term.flux().times(term.carried().expr())));
        List<Expr> slopes = terms.stream()
                .map(term -> Derivatives.along(
                        term, symbol -> symbol instanceof Known ? Expr.ZERO : Expr.leaf(new Change(symbol))))
                .toList();
        return Graphs.symbols(slopes, Object.class).stream()
                .filter(symbol -> !(symbol instanceof Change))
                .toList();
    }

    /** Whether the residuals are linear, with coefficients that do not change in time. */
    public static boolean areConstant(List<Expr> residuals) {
        return symbols(residuals).stream()
                .allMatch(symbol -> symbol instanceof Known known && (known.mask() & Coordinate.T.mask()) == 0);
    }

    /** The degree as a polynomial in a jet, or infinity. */
    public static double degree(Expr expr, Jet variable) {
        return requireNonNull(Graphs.<Double>fold(List.of(expr), (node, degrees) -> {
                    double highest = degrees.stream().reduce(node.equals(variable.expr()) ? 1.0 : 0.0, Math::max);
                    return switch (node.op()) {
                        case LEAF, ADD, SUBTRACT, NEGATE -> highest;
                        case MULTIPLY -> degrees.get(0) + degrees.get(1);
                        case DIVIDE -> degrees.get(1) == 0 ? highest : Double.POSITIVE_INFINITY;
                        default -> highest == 0 ? 0 : Double.POSITIVE_INFINITY;
                    };
                })
                .get(expr));
    }
}
