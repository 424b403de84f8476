package org.molten.discretizations.problem;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Divergence;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Known;
import org.molten.kernels.Box;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Product;

/** An equation as a sum of at most one divergence for each axis, each with an outer factor, and the rest. */
public record FluxForm(Map<Integer, Term> terms, Expr rest) {
    /** A factor that varies with the place or the solution, times a divergence. */
    public record Term(Expr outer, Divergence divergence) {
        public Expr flux() {
            return divergence.flux();
        }
    }

    /** Along each wanted axis, gathers the terms that share the outer factor of the highest derivative into one flux. */
    public static FluxForm of(Expr equation, int component, IntPredicate wanted) {
        Map<Integer, Term> terms = new TreeMap<>();
        Map<Expr, Double> left = new HashMap<>();
        for (int axis : IntStream.range(0, Box.AXES).filter(wanted).toArray()) {
            List<Object> symbols = Graphs.symbols(equation, Object.class).stream()
                    .filter(symbol -> order(symbol, axis) > 0)
                    .sorted(Comparator.comparingInt(symbol -> -order(symbol, axis))
                            .thenComparing(symbol -> symbol instanceof Jet jet && jet.component() != component))
                    .toList();
            if (symbols.isEmpty() || !isFlux(equation, symbols.get(0), axis)) {
                continue;
            }
            Product outer =
                    Product.of(Derivatives.partial(equation, symbols.get(0))).part(FluxForm::varies);
            List<Expr> fluxes = new ArrayList<>();
            for (Object symbol : symbols) {
                Product inner =
                        Product.of(Derivatives.partial(equation, symbol)).over(outer);
                if (inner.part(FluxForm::varies).isNumber() && Derivatives.isLinear(equation, symbol)) {
                    // A mixed derivative is shared among its axes.
                    double share = symbol instanceof Jet jet ? (double) jet.order(axis) / jet.order() : 1;
                    fluxes.add(inner.expr()
                            .times(share)
                            .times(
                                    symbol instanceof Jet jet
                                            ? jet.along(axis, -1).expr()
                                            : ((Divergence) symbol).flux()));
                    left.merge(Expr.leaf(symbol), 1 - share, (before, unused) -> before - share);
                }
            }
            terms.put(axis, new Term(outer.expr(), new Divergence(axis, Expr.sum(fluxes))));
        }
        Map<Expr, Expr> remains = new HashMap<>();
        left.forEach((symbol, share) -> remains.put(symbol, symbol.times(Math.rint(12 * share) / 12)));
        return new FluxForm(terms, Graphs.replace(equation, remains));
    }

    private static boolean varies(Expr factor) {
        return (Known.maskOf(factor) & ~Coordinate.T.mask()) != 0;
    }

    /** The order along an axis of a term that could be a divergence along it, and otherwise 0. */
    private static int order(Object symbol, int axis) {
        if (symbol instanceof Divergence term) {
            return term.axis() == axis ? 1 + order(term.flux(), axis) : 0;
        }
        return symbol instanceof Jet jet && !jet.rate() ? jet.order(axis) : 0;
    }

    /** The highest derivative in an expression along an axis. */
    public static int order(Expr expr, int axis) {
        return Calculus.jets(expr).stream()
                .mapToInt(jet -> jet.order(axis))
                .max()
                .orElse(0);
    }

    /** Transport with a varying speed, as in v(x)*u_x, is no divergence. */
    private static boolean isFlux(Expr equation, Object leading, int axis) {
        Expr factor = Derivatives.partial(equation, leading);
        return Derivatives.isLinear(equation, leading)
                && !(leading instanceof Jet jet && jet.order(axis) == 1 && varies(factor))
                && Graphs.symbols(factor, Object.class).stream()
                        .allMatch(symbol -> symbol instanceof Known
                                || (symbol instanceof Jet jet && !jet.rate() && jet.order() < 2));
    }

    public Optional<Term> along(int axis) {
        return Optional.ofNullable(terms.get(axis));
    }

    /** The same with each divergence changed. */
    public FluxForm each(UnaryOperator<Divergence> change) {
        Map<Integer, Term> changed = new TreeMap<>(terms);
        changed.replaceAll((axis, term) -> new Term(term.outer, change.apply(term.divergence)));
        return new FluxForm(changed, rest);
    }

    /** The same with a change made to every expression in it. */
    public FluxForm everywhere(UnaryOperator<Expr> change) {
        Map<Integer, Term> changed = new TreeMap<>(terms);
        changed.replaceAll((axis, term) -> new Term(change.apply(term.outer), term.divergence.each(change)));
        return new FluxForm(changed, change.apply(rest));
    }

    /** The equation divided by one of its outer factors. */
    public FluxForm over(Expr outer) {
        Map<Integer, Term> changed = new TreeMap<>(terms);
        changed.replaceAll((axis, term) ->
                new Term(Product.of(term.outer).over(Product.of(outer)).expr(), term.divergence));
        return new FluxForm(changed, rest.over(outer));
    }

    public Expr expr() {
        return terms.values().stream()
                .map(term -> term.outer.times(term.divergence.expr()))
                .reduce(rest, Expr::plus);
    }
}
