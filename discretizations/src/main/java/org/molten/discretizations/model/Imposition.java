package org.molten.discretizations.model;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.grid.Side;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Known;
import org.molten.discretizations.problem.Condition;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/**
 * A row with no time derivative that can be solved for its own entry, node by node: a condition, or with no side an equation
 * such as p = a*u. {@code partner} is the component whose balance at the wall is tied to it, if there is one.
 */
public record Imposition(
        int component,
        Expr residual,
        @Nullable Side side,
        @Nullable Condition partner) {
    /** All of a model's, in an order in which they can be imposed; or nothing, if finding u_t takes a solve. */
    public static Optional<List<Imposition>> of(Model model) {
        List<Imposition> all = new ArrayList<>();
        for (Condition condition : model.conditions()) {
            if (!condition.isBalance()) {
                Condition partner = model.conditions().stream()
                        .filter(other -> other.isBalance()
                                && other.side() == condition.side()
                                && Calculus.jets(other.residual()).contains(Jet.rateOf(condition.component())))
                        .findFirst()
                        .orElse(null);
                all.add(new Imposition(condition.component(), condition.residual(), condition.side(), partner));
            }
        }
        boolean rows = model.conditions().stream()
                .allMatch(condition -> condition.depth() == 0
                        && (!condition.isBalance()
                                || all.stream().anyMatch(imposition -> condition.equals(imposition.partner))));
        all.sort(Comparator.comparing(Imposition::readsOthers));
        for (int c = 0; c < model.components(); c++) {
            if (!model.structure().rates().get(c).explicit()) {
                all.add(new Imposition(c, model.equations().get(c), null, null));
            }
        }
        boolean ordered = IntStream.range(0, all.size())
                .allMatch(k -> all.get(k).isSolvable()
                        && all.subList(k + 1, all.size()).stream().noneMatch(all.get(k)::awaits));
        return rows && ordered ? Optional.of(all) : Optional.empty();
    }

    private boolean readsOthers() {
        return Calculus.jets(residual).stream().anyMatch(jet -> jet.component() != component);
    }

    private boolean awaits(Imposition later) {
        return (later.side == side || later.side == null)
                && Calculus.jets(residual).stream().anyMatch(jet -> jet.component() == later.component);
    }

    private boolean isSolvable() {
        List<Jet> jets = Calculus.jets(residual);
        List<Jet> moved = jets.stream()
                .filter(jet ->
                        jet.component() == component || (partner != null && jet.component() == partner.component()))
                .toList();
        return Graphs.symbols(residual, Object.class).stream()
                        .allMatch(symbol -> symbol instanceof Known || symbol instanceof Jet)
                && jets.stream()
                        .allMatch(jet -> !jet.rate() && jet.order() == (side == null ? 0 : jet.order(side.axis())))
                && !moved.isEmpty()
                && moved.stream()
                        .allMatch(jet -> Derivatives.isLinear(residual, jet)
                                && Collections.disjoint(Calculus.jets(Derivatives.partial(residual, jet)), moved));
    }
}
