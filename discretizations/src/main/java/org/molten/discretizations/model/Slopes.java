package org.molten.discretizations.model;

import java.util.ArrayList;
import java.util.List;
import org.molten.discretizations.language.Captured;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Divergence;
import org.molten.discretizations.language.Known;
import org.molten.discretizations.language.Measure;
import org.molten.discretizations.language.Nested;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/** Finds what the coefficients of a Jacobian depend on. */
public final class Slopes {
    /** Stands for the change of a symbol. */
    private record Change(Object symbol) {}

    private Slopes() {}

    /** The symbols in the derivatives of the residuals, and of the fluxes inside them, by the solution. */
    static List<Object> symbols(List<Expr> residuals) {
        List<Expr> terms = new ArrayList<>(residuals);
        for (int k = 0; k < terms.size(); k++) {
            Graphs.symbols(terms.get(k), Divergence.class).forEach(term -> terms.addAll(term.fluxes()));
            // The weights of a reconstruction vary with the solution, even for a linear flux.
            Graphs.symbols(terms.get(k), Captured.class)
                    .forEach(term -> terms.add(term.flux().times(term.carried().expr())));
            Graphs.symbols(terms.get(k), Measure.class).forEach(measure -> terms.add(measure.term()));
            Graphs.symbols(terms.get(k), Nested.class).forEach(term -> terms.add(term.field()));
        }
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
}
