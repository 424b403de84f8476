package org.molten.discretizations.passes;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Side;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Divergence;
import org.molten.discretizations.language.Flux;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Measure;
import org.molten.discretizations.problem.Condition;
import org.molten.discretizations.problem.FluxForm;
import org.molten.discretizations.problem.Unknowns;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Op;

/**
 * Gives the normal slopes on a side the values at which the written fluxes are the scheme's own, so that balances close however a flux is spelled.
 * Where a condition has taken a wall node's row, the scheme's flux is the one that would balance that node: F ± V·R/c, for its equation's residual R,
 * its volume V and the factor c of the divergence.
 */
record WallSlopes(
        Balances balances,
        List<Expr> equations,
        List<Condition> conditions,
        Unknowns unknowns,
        Stencils stencils,
        Grid grid) {
    /** A flux as written, less the scheme's, is linear in the corrections of the slopes, or is taken to be. */
    private record Correction(int component) {}

    /** {@code average} is how the term has been averaged along the side. With {@code known}, a given value's rate is that of its data. */
    Expr apply(Expr term, Side side, UnaryOperator<Expr> average, boolean known) {
        Map<Integer, Expr> fluxes = new LinkedHashMap<>();
        List<Expr> readers = new ArrayList<>(List.of(term));
        for (int k = 0; k < readers.size(); k++) {
            for (Jet slope : slopes(readers.get(k), side)) {
                for (int c = slope.component() - slope.component() % unknowns.parts(), end = c + unknowns.parts();
                        c < end;
                        c++) {
                    Optional<Expr> own = fluxes.containsKey(c) ? Optional.empty() : schemeFlux(c, side, known);
                    if (own.isPresent()) {
                        fluxes.put(c, own.get());
                        readers.add(average.apply(side.restrict(
                                balances.written
                                        .get(c)
                                        .along(side.axis())
                                        .orElseThrow()
                                        .flux(),
                                grid)));
                    }
                }
            }
        }
        List<Integer> order = List.copyOf(fluxes.keySet());
        List<Expr> rows = new ArrayList<>();
        for (int k = 0; k < order.size(); k++) {
            Expr flux = readers.get(k + 1);
            rows.add(order.stream()
                    .map(c -> Derivatives.partial(flux, Jet.of(c).along(side.axis(), 1))
                            .times(Expr.leaf(new Correction(c))))
                    .reduce(flux.minus(requireNonNull(fluxes.get(order.get(k)))), Expr::plus));
        }
        rows.add(Graphs.substitute(
                term,
                Jet.class,
                jet -> fluxes.containsKey(jet.component())
                                && slopes(jet.expr(), side).contains(jet)
                        ? jet.expr().plus(Expr.leaf(new Correction(jet.component())))
                        : jet.expr()));
        return eliminated(rows, order);
    }

    private static List<Jet> slopes(Expr expr, Side side) {
        return Graphs.symbols(expr, Jet.class).stream()
                .filter(jet -> jet.equals(Jet.of(jet.component()).along(side.axis(), 1)))
                .toList();
    }

    /** The last row, after Gaussian elimination by the others. The rows of a complex unknown are first turned to be diagonal. */
    private Expr eliminated(List<Expr> rows, List<Integer> order) {
        for (int k = 0; k < order.size(); k++) {
            Correction pivot = new Correction(order.get(k));
            boolean pair = unknowns.complex() && order.get(k) % 2 == 0 && order.contains(order.get(k) + 1);
            if (pair) {
                List<Expr> both = List.of(rows.get(k), rows.get(k + 1));
                for (int part = 0; part < 2; part++) {
                    Correction column = new Correction(order.get(k + part));
                    rows.set(
                            k + part,
                            Expr.sum(both.stream()
                                    .map(row -> Derivatives.partial(row, column).times(row))
                                    .toList()));
                }
            }
            Expr slope = Derivatives.partial(rows.get(k), pivot);
            Expr value = slope.select(
                    Graphs.replace(rows.get(k), Map.of(Expr.leaf(pivot), Expr.ZERO))
                            .negate()
                            .over(slope),
                    Expr.ZERO);
            for (int later = k + 1; later < rows.size(); later++) {
                rows.set(later, Graphs.replace(rows.get(later), Map.of(Expr.leaf(pivot), value)));
            }
        }
        return rows.get(order.size());
    }

    /** The scheme's flux of a component through a side, if it has one of second order there. */
    private Optional<Expr> schemeFlux(int component, Side side, boolean known) {
        Expr equation = equations.get(component);
        List<Divergence> terms = Graphs.symbols(equation, Divergence.class).stream()
                .filter(term -> term.axis() == side.axis())
                .toList();
        if (terms.size() != 1
                || side.isPole(grid)
                || balances.written
                        .get(component)
                        .along(side.axis())
                        .filter(term -> FluxForm.order(term.flux(), side.axis()) == 1)
                        .isEmpty()) {
            return Optional.empty();
        }
        Expr flux = new Flux(terms.get(0)).expr();
        Optional<Condition> row = row(component, side);
        if (row.isEmpty()) {
            return Optional.of(flux);
        }
        // Where sides meet that all have given values, they share the node's residual.
        Expr sharing = Expr.sum(Side.upTo(grid.dimensions()).stream()
                        .filter(other -> other.axis() != side.axis()
                                && row(component, other).isPresent())
                        .map(other -> other.indicator(grid))
                        .toList())
                .plus(Expr.ONE);
        Expr residual = known ? withKnownRates(unknowns.byChainRule(equation), side) : equation;
        return Optional.of(flux.plus(residual.times(
                        side.inward() * stencils.volumes().get(side.axis()).size(side.position(grid, 0)))
                .over(Derivatives.partial(equation, terms.get(0)).times(sharing))
                .map(Op.FINITE)));
    }

    private Optional<Condition> row(int component, Side side) {
        return conditions.stream()
                .filter(condition ->
                        condition.side() == side && condition.component() == component && condition.depth() == 0)
                .findFirst();
    }

    /** A report should not make the steps implicit, as reading a time derivative does. */
    private Expr withKnownRates(Expr residual, Side side) {
        return Graphs.substitute(
                residual,
                Jet.class,
                jet -> row(jet.component(), side)
                        .map(Condition::residual)
                        .filter(given -> jet.equals(Jet.rateOf(jet.component()))
                                && Calculus.jets(given).equals(List.of(Jet.of(jet.component())))
                                && Measure.in(List.of(given)).isEmpty())
                        .map(given -> Derivatives.partial(given, Coordinate.T)
                                .over(Derivatives.partial(given, Jet.of(jet.component())))
                                .negate())
                        .orElse(jet.expr()));
    }
}
