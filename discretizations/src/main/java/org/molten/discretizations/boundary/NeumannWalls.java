package org.molten.discretizations.boundary;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Side;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.problem.Condition;
import org.molten.discretizations.problem.FluxForm;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/** Solves conditions on first normal derivatives for the fluxes at the walls. One that cannot be solved so everywhere keeps its row. */
record NeumannWalls(WallFluxes walls) {
    void absorb(Side side) {
        List<Condition> natural = new ArrayList<>(
                walls.on(side).filter(condition -> pivot(condition).isPresent()).toList());
        for (Optional<Condition> refused = absorb(side, natural);
                refused.isPresent();
                refused = absorb(side, natural)) {
            natural.remove(refused.get());
        }
    }
    /** The normal derivative of an unknown of second order that a condition could be solved for, its own for choice. */
    private Optional<Jet> pivot(Condition condition) {
        int axis = condition.side().axis();
        return condition.depth() > 0 || FluxForm.order(condition.residual(), axis) != 1
                ? Optional.empty()
                : Calculus.jets(condition.residual()).stream()
                        .filter(jet -> jet.equals(Jet.of(jet.component()).along(axis, 1))
                                && walls.hasOrder(jet.component(), axis, 2))
                        .min(Comparator.comparing(jet -> jet.component() != condition.component()));
    }

    /** Puts all the conditions into the side's fluxes, or else changes nothing and returns one that cannot go there. */
    private Optional<Condition> absorb(Side side, List<Condition> natural) {
        List<Expr> fluxes = new ArrayList<>(walls.equations.stream()
                .map(equation ->
                        equation.along(side.axis()).map(FluxForm.Term::flux).orElse(Expr.ZERO))
                .toList());
        List<Expr> before = List.copyOf(fluxes);
        natural.forEach(condition -> fluxes.add(condition.residual()));
        Set<Integer> taken = walls.on(side)
                .filter(condition -> !natural.contains(condition))
                .map(Condition::component)
                .collect(Collectors.toSet());
        List<WallFluxes.Loan> lent = new ArrayList<>();
        for (int k = 0; k < natural.size(); k++) {
            Condition condition = natural.get(k);
            Jet pivot = pivot(condition).orElseThrow();
            int row = condition.component();
            // The balance must hold in some row: its own, or else the one that the condition frees.
            Optional<Integer> balance = IntStream.range(0, before.size())
                    .boxed()
                    .filter(e -> Graphs.contains(before.get(e), pivot.expr())
                            && (!taken.contains(e) || pivot.component() != row))
                    .min(Comparator.comparing((Integer e) -> e != pivot.component())
                            .thenComparing(taken::contains));
            boolean unseen =
                    FluxForm.order(own(walls.equations.get(pivot.component()).rest(), pivot), side.axis()) > 1;
            Optional<Elimination> solved = Elimination.of(fluxes.set(before.size() + k, Expr.ZERO), pivot);
            if (balance.isEmpty()
                    || unseen
                    || !walls.part.holdsOn(side, row)
                    || !walls.part.holdsOn(side, balance.get())
                    || solved.isEmpty()
                    || !eliminate(solved.get(), fluxes, side)) {
                return Optional.of(condition);
            }
            if (taken.contains(balance.get())) {
                lent.add(new WallFluxes.Loan(side, row, Map.of(balance.get(), 1.0)));
            }
        }
        IntStream.range(0, before.size())
                .filter(e -> !fluxes.get(e).equals(before.get(e)))
                .forEach(e -> walls.setWall(e, side, fluxes.get(e)));
        walls.conditions.removeAll(natural);
        walls.loans.addAll(lent);
        return Optional.empty();
    }

    /** An expression's terms in the pivot's component. */
    private static Expr own(Expr expr, Jet pivot) {
        return Expr.sum(Calculus.jets(expr).stream()
                .filter(jet -> jet.component() == pivot.component()
                        && jet.order() == jet.order(pivot.orders().indexOf(1)))
                .map(Jet::expr)
                .toList());
    }

    private boolean eliminate(Elimination solved, List<Expr> exprs, Side side) {
        for (int k = 0; k < exprs.size(); k++) {
            Optional<Expr> without = solved.from(exprs.get(k), divisor -> walls.part.isNonzeroOn(side, divisor));
            if (without.isEmpty()) {
                return false;
            }
            exprs.set(k, without.get());
        }
        return true;
    }
}
