package org.molten.discretizations.problem;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.molten.discretizations.grid.Side;
import org.molten.discretizations.language.InputException;
import org.molten.discretizations.language.Position;
import org.molten.kernels.expr.Expr;

/**
 * A problem before it is discretised: one real equation for each component, and each side's conditions. {@code starts} has each named
 * component's initial value, or 0 if that is an array. {@code places} has where its equation stands, and {@code table} where a missing condition should go.
 */
public record Written(
        Unknowns unknowns,
        List<Expr> equations,
        Map<Side, List<Entry>> entries,
        List<Expr> starts,
        List<Position> places,
        Position table) {
    public Written with(Unknowns others, List<Expr> theirEquations) {
        return new Written(others, theirEquations, entries, starts, places, table);
    }

    public Written eachEquation(UnaryOperator<Expr> change) {
        return with(unknowns, equations.stream().map(change).toList());
    }

    public Written eachCondition(UnaryOperator<Expr> change) {
        Map<Side, List<Entry>> changed = new TreeMap<>(entries);
        changed.replaceAll((side, own) -> own.stream()
                .map(entry -> new Entry(entry.residual().each(change), entry.text()))
                .toList());
        return new Written(unknowns, equations, changed, starts, places, table);
    }

    /** The real and imaginary parts of all conditions. */
    public List<Expr> conditions() {
        return entries.values().stream()
                .flatMap(List::stream)
                .flatMap(entry -> entry.residual().parts(true).stream())
                .toList();
    }

    /** A mistake in a component's equation. */
    public InputException error(int component, String message) {
        return places.get(unknowns.ownerOf(component)).error(message);
    }

    /** The same with its parameters bound. Initial values keep the first ones. */
    public Written bound(Binding binding) {
        return new Written(
                        unknowns,
                        equations,
                        entries,
                        starts.stream()
                                .map(Binding.first(binding.parameters())::apply)
                                .toList(),
                        places,
                        table)
                .eachEquation(binding::apply)
                .eachCondition(binding::apply);
    }
}
