package org.molten.discretizations.fronts;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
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
public record Kirchhoff(Survey survey) {
    /** Beyond this ratio over the range of the data, a front is about as sharp as if k vanished. */
    private static final double DEGENERATE = 100;

    /** Whether a flux has such a conductivity. */
    public boolean suits(Divergence term) {
        return slopes(term).anyMatch(slope -> makesFronts(conductivity(term, slope)));
    }

    private static Stream<Jet> slopes(Divergence term) {
        return Graphs.symbols(term.flux(), Jet.class).stream()
                .filter(jet -> jet.equals(Jet.of(jet.component()).along(term.axis(), 1))
                        && Derivatives.isLinear(term.flux(), jet));
    }

    /** The factors of a slope's coefficient that depend on its own component alone. */
    private static Product conductivity(Divergence term, Jet slope) {
        return Product.of(Derivatives.partial(term.flux(), slope))
                .part(factor -> Graphs.symbols(factor, Object.class).equals(List.of(Jet.of(slope.component()))));
    }

    private boolean makesFronts(Product conductivity) {
        if (conductivity.isNumber()) {
            return false;
        }
        DoubleSummaryStatistics sizes = survey.values(conductivity.expr().abs());
        return sizes.getMax() >= DEGENERATE * sizes.getMin()
                || Graphs.nodes(List.of(conductivity.expr())).stream()
                        .anyMatch(node -> node.op().isStep());
    }

    public Expr flux(Divergence term) {
        Expr flux = term.flux();
        for (Jet slope : slopes(term).toList()) {
            Jet value = Jet.of(slope.component());
            Product conductivity = conductivity(term, slope);
            if (makesFronts(conductivity)) {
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
        return flux;
    }
}
