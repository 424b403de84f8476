package org.molten.discretizations.operator;

import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Divergence;
import org.molten.discretizations.language.Jet;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/** Biases each component's own transport terms against its flow. */
final class Upwinding {
    /** A jet whose stencil along an axis is moved one point: towards lower indices if {@code bias} is -1. */
    record Biased(Jet jet, int axis, int bias) {}

    private Upwinding() {}

    static Expr apply(Expr equation, int component) {
        Expr mass = Derivatives.partial(equation, Jet.rateOf(component));
        Jet own = Jet.of(component);
        return Graphs.substitute(equation, Object.class, symbol -> {
            if (symbol instanceof Divergence term) {
                Expr outer = Derivatives.partial(equation, term).times(mass);
                Expr speed = Derivatives.partial(term.flux(), own).times(Calculus.expand(outer));
                Expr flux = Graphs.substitute(
                        term.flux(), Jet.class, jet -> jet.equals(own) ? against(speed, jet, term.axis()) : jet.expr());
                return new Divergence(term.axis(), flux).expr();
            }
            if (symbol instanceof Jet jet && jet.component() == component && jet.order() == 1 && !jet.rate()) {
                return against(
                        Derivatives.partial(equation, jet).times(mass),
                        jet,
                        jet.orders().indexOf(1));
            }
            return Expr.leaf(symbol);
        });
    }

    private static Expr against(Expr speed, Jet jet, int axis) {
        if (speed.is(0)) {
            return jet.expr();
        }
        return Expr.ZERO.less(speed).select(Expr.leaf(new Biased(jet, axis, -1)), Expr.leaf(new Biased(jet, axis, 1)));
    }
}
