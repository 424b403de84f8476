package org.molten.discretizations.passes;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Divergence;
import org.molten.discretizations.language.Jet;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/**
 * Removes from the other equations each unknown that an equation with no derivative gives directly, such as a pressure, or the
 * velocity in dt(rho*u). What is left is a system in the conserved quantities alone.
 */
public final class Substitution {
    private final Map<Integer, Expr> solutions = new LinkedHashMap<>();
    private final Expr[] rows;

    private Substitution(int components) {
        rows = new Expr[components];
    }

    /** Nothing, if some unknown has neither a time derivative nor such an equation. */
    public static Optional<Substitution> of(List<Expr> equations) {
        Substitution result = new Substitution(equations.size());
        Set<Integer> open = IntStream.range(0, equations.size()).boxed().collect(Collectors.toCollection(TreeSet::new));
        Map<Integer, Expr> evolving = new TreeMap<>();
        List<Expr> constraints = new ArrayList<>();
        for (Expr equation : equations) {
            List<Jet> rates = Calculus.jets(equation).stream().filter(Jet::rate).toList();
            if (rates.isEmpty()) {
                constraints.add(equation);
            } else if (rates.size() > 1
                    || rates.get(0).order() > 0
                    || !open.remove(rates.get(0).component())) {
                return Optional.empty();
            } else {
                evolving.put(rates.get(0).component(), equation);
            }
        }
        while (constraints.removeIf(constraint -> result.solve(result.apply(constraint), open))) {
            result.solutions.forEach((component, solution) ->
                    result.rows[component] = Jet.of(component).expr().minus(solution));
        }
        evolving.forEach((component, equation) -> result.rows[component] = result.apply(equation));
        return open.isEmpty() ? Optional.of(result) : Optional.empty();
    }

    private boolean solve(Expr constraint, Set<Integer> open) {
        List<Jet> jets = Calculus.jets(constraint);
        List<Jet> sought =
                jets.stream().filter(jet -> open.contains(jet.component())).toList();
        if (sought.size() != 1
                || !jets.stream().allMatch(Jet::isValue)
                || !Derivatives.isLinear(constraint, sought.get(0))) {
            return false;
        }
        Jet jet = sought.get(0);
        solutions.put(
                jet.component(),
                Graphs.replace(constraint, Map.of(jet.expr(), Expr.ZERO))
                        .negate()
                        .over(Derivatives.partial(constraint, jet)));
        return open.remove(jet.component());
    }

    /** The equations, each in the row of the component that it gives. */
    public List<Expr> equations() {
        return List.of(rows);
    }

    public Expr apply(Expr expr) {
        return Graphs.substitute(expr, Object.class, symbol -> {
            if (symbol instanceof Divergence term) {
                return term.each(this::apply).expr();
            }
            return symbol instanceof Jet jet && solutions.containsKey(jet.component())
                    ? Calculus.jetOf(solutions.get(jet.component()), jet)
                    : Expr.leaf(symbol);
        });
    }
}
