package org.molten.discretizations.passes;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import org.molten.discretizations.analysis.Survey;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Stored;
import org.molten.discretizations.problem.Unknowns;
import org.molten.discretizations.problem.Written;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/**
 * Gives each stored quantity θ(u) a component w of its own, with the equation w = θ(u). The steps then difference w, so no
 * latent heat can be stepped over. A term C(u)·u_t can be one too, with the integral of C as its θ.
 */
final class Storage {
    private Storage() {}

    /** The capacities of the {@code integrated} unknowns are taken as such terms. */
    static Written apply(Written problem, List<String> integrated, Survey survey) {
        Unknowns named = problem.unknowns();
        List<Unknowns.Store> stores = new ArrayList<>();
        List<Expr> equations = new ArrayList<>();
        for (int c = 0; c < named.named(); c++) {
            int owner = c;
            Expr equation = problem.equations().get(c);
            equations.add(Graphs.substitute(
                    integrated.contains(named.nameOf(c)) ? integrated(equation, c, survey) : equation,
                    Stored.class,
                    stored -> {
                        if (named.complex()) {
                            return stored.rate();
                        }
                        double scale = scale(stored.quantity(), owner, survey);
                        stores.add(new Unknowns.Store(owner, stored.quantity(), scale));
                        return Jet.rateOf(named.named() + stores.size() - 1)
                                .expr()
                                .times(scale);
                    }));
        }
        stores.forEach(store -> equations.add(Jet.of(equations.size()).expr().minus(store.value())));
        return problem.with(new Unknowns(named.names(), named.complex(), stores), equations);
    }

    private static Expr integrated(Expr equation, int component, Survey survey) {
        Jet rate = Jet.rateOf(component);
        return new Antiderivative(Jet.of(component), survey)
                .of(Derivatives.partial(equation, rate))
                .map(quantity ->
                        Graphs.replace(equation, Map.of(rate.expr(), Expr.ZERO)).plus(new Stored(quantity).expr()))
                .orElse(equation);
    }

    /** The new component is scaled to vary about as much as its owner, so that the same tolerance suits it. */
    private static double scale(Expr quantity, int owner, Survey survey) {
        DoubleSummaryStatistics values = survey.values(quantity);
        double secant =
                (values.getMax() - values.getMin()) / survey.range(owner).width();
        return DoubleStream.of(
                        secant,
                        survey.values(Derivatives.partial(quantity, Jet.of(owner))
                                        .abs())
                                .getAverage(),
                        1)
                .filter(size -> size > 0 && Double.isFinite(size))
                .findFirst()
                .orElseThrow();
    }
}
