package org.molten.discretizations.boundary;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.molten.discretizations.analysis.PrincipalPart;
import org.molten.discretizations.grid.Side;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Leaf;
import org.molten.discretizations.problem.Condition;
import org.molten.discretizations.problem.Entry;
import org.molten.discretizations.problem.FluxForm;
import org.molten.discretizations.problem.Unknowns;
import org.molten.discretizations.problem.Written;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Op;

/** The conditions that follow from those which were written, and that nobody writes. */
public record ImpliedConditions(Unknowns unknowns, PrincipalPart part) {
    /** Where w_t diffuses, as with w_txx, and a side says nothing of it, it takes the time derivatives of the conditions on w. */
    public Written onViscousRates(Written problem) {
        Map<Side, List<Entry>> entries = new TreeMap<>(problem.entries());
        for (int w = 0; w < unknowns.named(); w += unknowns.parts()) {
            int value = w;
            int rate = rateOf(w);
            entries.replaceAll((side, given) -> rate < 0
                            || given.stream()
                                    .anyMatch(entry -> has(entry.residual().re(), rate))
                    ? given
                    : Stream.concat(
                                    given.stream(),
                                    given.stream()
                                            .filter(entry -> entry.residual().parts(unknowns.complex()).stream()
                                                    .allMatch(residual -> isOwn(residual, value)))
                                            .sorted(Comparator.comparingInt(entry -> FluxForm.order(
                                                    entry.residual().re(), side.axis())))
                                            .limit(part.order(rate, side.axis()) / 2)
                                            .map(entry -> new Entry(
                                                    entry.residual().each(this::differentiated), entry.text())))
                            .toList());
        }
        return new Written(unknowns, problem.equations(), entries, problem.starts(), problem.places(), problem.table());
    }

    /** The rows, with those that w_t and free corners need. */
    public List<Condition> complete(List<Condition> rows, List<Expr> equations, Consumer<String> warnings) {
        List<Condition> all = new ArrayList<>();
        for (Condition row : rows) {
            int rate = rateOf(row.component());
            FreeCorners corners = new FreeCorners(row, rows, part.grid());
            all.add(corners.balanced(
                    Calculus.expand(equations.get(rate < 0 || part.highest(rate, 0) < 4 ? row.component() : rate)),
                    warnings));
            // Where a condition has taken the row that ties w_t to w, the equation of w_t would run on by itself.
            if (rate >= 0
                    && !row.isBalance()
                    && isOwn(row.residual(), row.component())
                    && rows.stream().noneMatch(other -> other.side() == row.side() && other.component() == rate)) {
                all.add(new Condition(
                        row.side(),
                        rate,
                        row.depth(),
                        differentiated(corners.untwisted().residual())));
            }
        }
        all.sort(Condition.BY_PRIORITY);
        return all;
    }

    /** The component that is this one's time derivative, or -1. */
    private int rateOf(int component) {
        int unknown = component < unknowns.named() ? unknowns.names().indexOf(unknowns.nameOf(component) + "_t") : -1;
        return unknown < 0 ? -1 : unknown * unknowns.parts() + component % unknowns.parts();
    }

    private boolean has(Expr residual, int component) {
        return Calculus.jets(residual).stream()
                .anyMatch(jet -> jet.component() / unknowns.parts() == component / unknowns.parts());
    }

    private boolean isOwn(Expr residual, int component) {
        return Graphs.symbols(Calculus.expand(residual), Leaf.class).stream()
                .allMatch(leaf -> leaf instanceof Jet jet
                        && !jet.rate()
                        && jet.component() / unknowns.parts() == component / unknowns.parts());
    }

    private Expr differentiated(Expr written) {
        Expr residual = Calculus.expand(written);
        return Calculus.jets(residual).stream()
                .map(jet -> Derivatives.partial(residual, jet)
                        .times(new Jet(rateOf(jet.component()), jet.orders(), false).expr()))
                .reduce(
                        Derivatives.partial(residual, Coordinate.T)
                                .times(part.grid().geometry().direction())
                                .map(Op.FINITE),
                        Expr::plus);
    }
}
