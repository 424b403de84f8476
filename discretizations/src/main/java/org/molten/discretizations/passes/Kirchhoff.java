package org.molten.discretizations.passes;

import java.util.List;
import java.util.Map;
import org.molten.discretizations.analysis.Material;
import org.molten.discretizations.analysis.Survey;
import org.molten.discretizations.language.Divergence;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Nested;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Product;

/**
 * Writes k(u)·u_x as the slope of the integral of k, where k jumps or nearly vanishes. The flux then stays continuous as a
 * front passes a node, and a node that conducts nothing yet still takes in what its neighbour sends.
 */
record Kirchhoff(List<Integer> components, Survey survey) {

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
                flux = Graphs.replace(flux, Map.of(slope.expr(), Expr.ZERO))
                        .plus(Product.of(Derivatives.partial(term.flux(), slope))
                                .over(conductivity)
                                .expr()
                                .times(new Nested(potential, slope).expr()));
            }
        }
        return term.withFlux(flux);
    }
}
