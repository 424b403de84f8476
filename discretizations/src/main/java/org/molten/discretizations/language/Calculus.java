package org.molten.discretizations.language;

import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Op;

/** Derivatives of expressions in the coordinates and the solution. */
public final class Calculus {
    private Calculus() {}

    /** The derivative along an axis, which stays in flux form if it has an unknown. */
    static Expr conservative(Expr expr, int axis) {
        Expr flux = expand(expr);
        return Graphs.symbols(flux, Jet.class).isEmpty()
                ? total(flux, Coordinate.axis(axis))
                : new Divergence(axis, flux).expr();
    }

    /** Whether a flux is a sum of jets with constant coefficients, so that stencils can take its derivative directly. */
    public static boolean isPlain(Divergence term) {
        return !jumps(term.flux(), term.axis())
                && Graphs.symbols(term.flux(), Jet.class).stream()
                        .allMatch(jet -> Derivatives.partial(term.flux(), jet).isConstant());
    }

    /** Whether the expression may jump along the axis, so that the chain rule would miss a spike. */
    public static boolean jumps(Expr expr, int axis) {
        return Graphs.nodes(List.of(expr)).stream()
                .filter(node -> node.op().isStep())
                .flatMap(node -> Graphs.symbols(node, Object.class).stream())
                .anyMatch(symbol -> symbol instanceof Jet || symbol.equals(Coordinate.axis(axis)));
    }

    /** Writes every divergence out by the chain rule. */
    public static Expr expand(Expr expr) {
        return Graphs.substitute(expr, Object.class, symbol -> {
            if (symbol instanceof Divergence term) {
                List<Expr> parts = new ArrayList<>(List.of(total(expand(term.flux()), Coordinate.axis(term.axis()))));
                term.walls()
                        .forEach((end, flux) -> parts.add(Expr.leaf(new Divergence.OnWall(term.axis(), end))
                                .times(expand(flux))));
                return Expr.sum(parts);
            }
            if (symbol instanceof Flux flux) {
                return expand(flux.term().flux());
            }
            if (symbol instanceof Biased biased) {
                return biased.jet().expr();
            }
            if (symbol instanceof Stored stored) {
                return stored.rate();
            }
            if (symbol instanceof Captured captured) {
                return captured.flux();
            }
            return symbol instanceof Nested nested
                    ? jetOf(expand(nested.field()), nested.derivative())
                    : Expr.leaf(symbol);
        });
    }

    /** The total derivative of an expression with no divergence; in t, also with no jet. */
    public static Expr total(Expr expr, Coordinate variable) {
        return Derivatives.along(
                expr,
                symbol -> symbol instanceof Jet jet
                        ? jet.along(variable.index(), 1).expr()
                        : symbol.equals(variable) ? Expr.ONE : Expr.ZERO);
    }

    /** The expression with a change made to each symbol of a type, also inside its other leaves. */
    public static <T> Expr everywhere(Expr expr, Class<T> type, Function<T, Expr> change) {
        return Graphs.substitute(
                expr,
                Object.class,
                symbol -> type.isInstance(symbol)
                        ? change.apply(type.cast(symbol))
                        : symbol instanceof Leaf leaf
                                ? leaf.each(inner -> everywhere(inner, type, change))
                                        .expr()
                                : Expr.leaf(symbol));
    }

    /** Some expressions, and all those inside their leaves. */
    public static List<Expr> withInner(Collection<Expr> exprs) {
        List<Expr> all = new ArrayList<>(exprs);
        for (int k = 0; k < all.size(); k++) {
            Graphs.symbols(all.get(k), Leaf.class).forEach(leaf -> all.addAll(leaf.inner()));
        }
        return all;
    }

    /** A jet of a known function. */
    public static Expr jetOf(Expr function, Jet jet) {
        Expr result = jet.rate() ? total(function, Coordinate.T) : function;
        for (int axis = 0; axis < jet.orders().size(); axis++) {
            for (int k = 0; k < jet.order(axis); k++) {
                result = total(result, Coordinate.axis(axis));
            }
        }
        return result;
    }

    /** The expression with a known function in the place of each component. */
    public static Expr at(Expr expr, IntFunction<Expr> solution) {
        return Graphs.substitute(
                expand(expr),
                Object.class,
                symbol -> symbol instanceof Jet jet
                        ? jetOf(solution.apply(jet.component()), jet)
                        : symbol instanceof Measure measure
                                ? measure.of(at(measure.term(), solution)).expr()
                                : Expr.leaf(symbol));
    }

    public static List<Jet> jets(Expr expr) {
        return Graphs.symbols(expand(expr), Jet.class);
    }

    /** Takes c from the origin first in (t + origin) - c, and likewise in a comparison, since the sum would round t. */
    static Expr withoutOrigin(Expr node) {
        for (int k = 0; k < 2 && EnumSet.of(Op.SUBTRACT, Op.LESS, Op.LESS_EQUAL).contains(node.op()); k++) {
            Expr time = node.operand(k);
            if (time.op() == Op.ADD
                    && time.operand(1).isConstant()
                    && Known.maskOf(time) == Coordinate.T.mask()
                    && node.operand(1 - k).isConstant()) {
                Expr other = node.operand(1 - k).minus(time.operand(1));
                return node.with(k == 0 ? List.of(time.operand(0), other) : List.of(other, time.operand(0)));
            }
        }
        return node;
    }
}
