package org.molten.discretizations.boundary;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.molten.discretizations.language.Jet;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Op;
import org.molten.kernels.expr.Product;

/** A condition, solved for one normal derivative, the pivot: it reads coefficient·carrier + remainder = 0. */
record Elimination(Jet pivot, Expr carrier, Expr coefficient, Expr remainder) {
    private static final String CARRIER = "carrier";

    /** The carrier is the pivot itself, or if the condition is not linear in that, the least part that holds it and is linear. */
    static Optional<Elimination> of(Expr condition, Jet pivot) {
        return Graphs.nodes(List.of(condition)).stream()
                .filter(node -> Graphs.contains(node, pivot.expr())
                        && !node.equals(condition.op() == Op.LEAF ? Expr.ZERO : condition))
                .filter(node -> isLinear(condition, node, pivot))
                .findFirst()
                .map(carrier -> new Elimination(
                        pivot,
                        carrier,
                        slope(condition, carrier),
                        Graphs.replace(condition, Map.of(carrier, Expr.ZERO))));
    }

    private static boolean isLinear(Expr expr, Expr carrier, Jet pivot) {
        Expr marked = Graphs.replace(expr, Map.of(carrier, Expr.leaf(CARRIER)));
        return !Graphs.contains(marked, pivot.expr()) && Derivatives.isLinear(marked, CARRIER);
    }

    private static Expr slope(Expr expr, Expr carrier) {
        return Derivatives.partial(Graphs.replace(expr, Map.of(carrier, Expr.leaf(CARRIER))), CARRIER);
    }

    /**
     * An expression without the pivot, if it can be had by dividing by nothing that fails {@code nonzero}. Factors that it
     * shares with the condition cancel, so a flux that the condition spells out needs no division, even where it degenerates.
     */
    Optional<Expr> from(Expr expr, Predicate<Expr> nonzero) {
        if (!Graphs.contains(expr, pivot.expr())) {
            return Optional.of(expr);
        }
        boolean linear = isLinear(expr, carrier, pivot);
        Product ratio = Product.of(linear ? slope(expr, carrier) : Expr.ONE).over(Product.of(coefficient));
        Expr value = ratio.expr().times(remainder).negate();
        Expr result = linear
                ? Graphs.replace(expr, Map.of(carrier, Expr.ZERO)).plus(value)
                : Graphs.replace(expr, Map.of(carrier, value));
        return Double.isFinite(ratio.number())
                        && ratio.divisors().stream().allMatch(nonzero)
                        && !Graphs.contains(result, pivot.expr())
                ? Optional.of(result)
                : Optional.empty();
    }
}
