package org.molten.discretizations.language;

import java.util.EnumSet;
import java.util.List;
import java.util.function.IntFunction;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Op;

/** Derivatives of expressions in the coordinates and the solution. */
public final class Calculus {
    private Calculus() {}

    /** The derivative along an axis. It stays in flux form unless the expression is a plain sum of jets. */
    static Expr conservative(Expr expr, int axis) {
        Expr flux = expand(expr);
        boolean plain = Graphs.symbols(flux, Jet.class).stream()
                .allMatch(jet -> Derivatives.partial(flux, jet).isConstant());
        return plain && (!jumps(flux, axis) || Graphs.symbols(flux, Jet.class).isEmpty())
                ? total(flux, Coordinate.axis(axis))
                : new Divergence(axis, flux).expr();
    }

    /** Whether the expression may jump along the axis, so that the chain rule would miss a spike. */
    public static boolean jumps(Expr expr, int axis) {
        return Graphs.nodes(List.of(expr)).stream()
                .filter(node -> EnumSet.of(Op.LESS, Op.LESS_EQUAL, Op.FLOOR).contains(node.op()))
                .flatMap(node -> Graphs.symbols(node, Object.class).stream())
                .anyMatch(symbol -> symbol instanceof Jet || symbol.equals(Coordinate.axis(axis)));
    }

    /** Writes every divergence out by the chain rule. */
    public static Expr expand(Expr expr) {
        return Graphs.substitute(expr, Divergence.class, term -> total(term.flux(), Coordinate.axis(term.axis())));
    }

    /** The total derivative of an expression with no divergence; in t, also with no jet. */
    public static Expr total(Expr expr, Coordinate variable) {
        return Derivatives.along(
                expr,
                symbol -> symbol instanceof Jet jet
                        ? jet.along(variable.index(), 1).expr()
                        : symbol.equals(variable) ? Expr.ONE : Expr.ZERO);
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
        return Graphs.substitute(expand(expr), Jet.class, jet -> jetOf(solution.apply(jet.component()), jet));
    }

    public static List<Jet> jets(Expr expr) {
        return Graphs.symbols(expand(expr), Jet.class);
    }
}
