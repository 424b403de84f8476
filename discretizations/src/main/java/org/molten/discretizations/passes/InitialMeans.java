package org.molten.discretizations.passes;

import java.util.List;
import java.util.stream.IntStream;
import org.molten.discretizations.analysis.Sampler;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.problem.Unknowns;
import org.molten.kernels.expr.Evaluator;
import org.molten.kernels.expr.Expr;

/** Replaces initial values that have features by means which hold their total. */
record InitialMeans(Balances balances, Sampler sampler, Unknowns unknowns) {
    /** {@code starts} has the named components' functions, or 0 for one that is given by its values. */
    double[] of(List<Expr> starts) {
        double start = sampler.run().low();
        double[] state = sampler.initial();
        IntStream.range(0, starts.size()).forEach(c -> average(c, starts.get(c), state));
        double[] whole = unknowns.complete(state, sampler.grid(), start);
        for (int c = starts.size(); c < unknowns.components(); c++) {
            if (Calculus.jets(unknowns.stored(c)).stream()
                    .allMatch(jet -> !starts.get(jet.component()).is(0)
                            || sampler.bounds(jet.expr()).magnitude() == 0)) {
                average(c, Coordinate.T.fix(Calculus.at(unknowns.stored(c), starts::get), start), whole);
            }
        }
        return whole;
    }

    private void average(int component, Expr function, double[] state) {
        if (!balances.features.areIn(function)) {
            return;
        }
        Grid grid = sampler.grid();
        Evaluator mean = new Evaluator(balances.conserved(component, function));
        for (int place = 0; place < grid.block().length(); place++) {
            int at = grid.indexAt(place);
            double value = mean.at(symbol -> grid.known(symbol, at, 0));
            if (Double.isFinite(value)) {
                state[grid.block().inComponent(place, component)] = value;
            }
        }
    }
}
