package org.molten.discretizations.passes;

import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import org.molten.discretizations.analysis.Material;
import org.molten.discretizations.analysis.Survey;
import org.molten.discretizations.language.Divergence;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Nested;
import org.molten.discretizations.problem.Linearity;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Product;

/**
 * Writes k(u)·u_x as the slope of the integral of k, where k jumps or nearly vanishes. The flux then stays continuous as a
 * front passes a node, and a node that conducts nothing yet still takes in what its neighbour sends.
 */
record Kirchhoff(List<Integer> components, Survey survey) {

    /** As a share of the scale of the data. A cusp like |u|^0.5 then changes by about the root of this. */
    private static final double SMOOTHING = 1e-5;

    Expr apply(Expr equation) {
        return components.isEmpty()
                ? equation
                : Graphs.substitute(
                        equation, Divergence.class, term -> apply(term).expr());
    }

    Divergence apply(Divergence term) {
        Expr flux = term.flux();
        for (int component : components) {
            Jet value = Jet.of(component);
            Jet slope = value.along(term.axis(), 1);
            Product conductivity = Material.conductivity(term, component);
            if (!conductivity.isNumber()) {
                Expr potential = new Antiderivative(value, survey)
                        .of(conductivity.expr())
                        .orElseThrow();
                flux = smoothed(Graphs.replace(flux, Map.of(slope.expr(), Expr.ZERO)), conductivity, potential, value)
                        .plus(Product.of(Derivatives.partial(term.flux(), slope))
                                .over(conductivity)
                                .expr()
                                .times(new Nested(potential, slope).expr()));
            }
        }
        return term.withFlux(flux);
    }

    /** A flux's other terms, such as gravity's, with the conductivity's mean over a tiny range of values. Its own slope may be infinite, as soil's is at saturation. */
    private Expr smoothed(Expr others, Product conductivity, Expr potential, Jet value) {
        Product rest = Product.of(others).over(conductivity);
        if (Graphs.contains(rest.expr(), value.expr())
                || others.is(0)
                || Double.isFinite(Linearity.degree(conductivity.expr(), value))) {
            return others;
        }
        double reach = SMOOTHING * survey.scale(value.component());
        DoubleFunction<Expr> at = shift ->
                Graphs.replace(potential, Map.of(value.expr(), value.expr().plus(Expr.of(shift))));
        return rest.expr().times(at.apply(reach).minus(at.apply(-reach)).times(0.5 / reach));
    }
}
