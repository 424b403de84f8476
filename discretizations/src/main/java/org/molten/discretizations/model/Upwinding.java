package org.molten.discretizations.model;

import java.util.List;
import java.util.Map;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Side;
import org.molten.discretizations.language.Biased;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Divergence;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.problem.Condition;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/** Biases each component's own transport terms against its flow. */
public final class Upwinding {

    private Upwinding() {}

    /** A component's equation, with the biases that it needs. */
    public static Expr apply(Expr equation, int component, boolean upwind, List<Condition> conditions, Grid grid) {
        List<Jet> jets = Calculus.jets(equation);
        if (jets.stream().anyMatch(Jet::rate)) {
            return upwind ? againstFlow(equation, component) : equation;
        }
        // A first-order constraint is integrated away from its condition. Centred, its odd and even nodes would drift
        // apart.
        Expr biased = equation;
        for (Side side : Side.values()) {
            boolean firstOrder = jets.stream().allMatch(jet -> jet.order(side.axis()) <= 1);
            List<Side> given = conditions.stream()
                    .filter(condition -> condition.component() == component)
                    .map(Condition::side)
                    .filter(other -> other.axis() == side.axis())
                    .toList();
            if (firstOrder && given.equals(List.of(side)) && !grid.isSpectral()) {
                biased = towards(side, biased, Jet.of(component));
            }
        }
        return biased;
    }

    private static Expr towards(Side side, Expr equation, Jet own) {
        int axis = side.axis();
        Jet slope = own.along(axis, 1);
        Expr biased =
                Graphs.replace(equation, Map.of(slope.expr(), Expr.leaf(new Biased(slope, axis, -side.inward()))));
        Map<Expr, Expr> atFaces = Map.of(own.expr(), Expr.leaf(new Biased(own, axis, -side.inward())));
        return Graphs.substitute(
                biased,
                Divergence.class,
                term -> (term.axis() == axis ? term.withFlux(Graphs.replace(term.flux(), atFaces)) : term).expr());
    }

    private static Expr againstFlow(Expr equation, int component) {
        Expr mass = Derivatives.partial(equation, Jet.rateOf(component));
        Jet own = Jet.of(component);
        return Graphs.substitute(equation, Object.class, symbol -> {
            if (symbol instanceof Divergence term) {
                Expr outer = Derivatives.partial(equation, term).times(mass);
                Expr speed = Derivatives.partial(term.flux(), own).times(Calculus.expand(outer));
                Expr flux = Graphs.substitute(
                        term.flux(), Jet.class, jet -> jet.equals(own) ? against(speed, jet, term.axis()) : jet.expr());
                return term.withFlux(flux).expr();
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
