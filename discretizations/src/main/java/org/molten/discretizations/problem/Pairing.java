package org.molten.discretizations.problem;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Text;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;

/** Gives each component the equation that determines it, so that equations may be listed in any order. */
public final class Pairing {
    private final List<List<Integer>> candidates = new ArrayList<>();
    private final int[] equationOf;

    private Pairing(List<Expr> equations) {
        equationOf = new int[equations.size()];
        Arrays.fill(equationOf, -1);
        for (Expr equation : equations) {
            int own = candidates.size();
            candidates.add(Calculus.jets(equation).stream()
                    .sorted(Comparator.comparing((Jet jet) -> !jet.rate())
                            .thenComparingInt(jet -> -jet.order())
                            .thenComparing(jet -> jet.component() != own))
                    .map(Jet::component)
                    .distinct()
                    .toList());
        }
    }

    /** The equations in the order of their components; {@code texts} has the source of each. */
    public static List<Expr> byComponent(List<Expr> equations, List<Text> texts, Unknowns unknowns) {
        Pairing pairing = new Pairing(equations);
        List<Integer> order = IntStream.range(0, equations.size())
                .boxed()
                .sorted(Comparator.comparing(
                        e -> Calculus.jets(equations.get(e)).stream().noneMatch(Jet::rate)))
                .toList();
        for (int equation : order) {
            requireLinearInRates(equations.get(equation), texts.get(equation));
            if (!pairing.place(equation, new BitSet())) {
                int idle = IntStream.range(0, equations.size())
                        .filter(c -> pairing.equationOf[c] < 0)
                        .findFirst()
                        .orElseThrow();
                throw texts.get(equation)
                        .error("this equation determines no unknown of its own, and none determines '"
                                + unknowns.nameOf(idle) + "'; write one equation for each unknown");
            }
        }
        return Arrays.stream(pairing.equationOf).mapToObj(equations::get).toList();
    }

    public static void requireLinearInRates(Expr residual, Text text) {
        Expr expanded = Calculus.expand(residual);
        for (Jet jet : Calculus.jets(expanded)) {
            if (jet.rate()
                    && Calculus.jets(Derivatives.partial(expanded, jet)).stream()
                            .anyMatch(Jet::rate)) {
                throw text.error("an equation must be linear in its time derivatives; solve it for them");
            }
        }
    }

    /** Takes the best free component, or else moves another equation along an augmenting path. */
    private boolean place(int equation, BitSet tried) {
        for (int component : candidates.get(equation)) {
            if (equationOf[component] < 0) {
                equationOf[component] = equation;
                return true;
            }
        }
        for (int component : candidates.get(equation)) {
            if (!tried.get(component)) {
                tried.set(component);
                if (place(equationOf[component], tried)) {
                    equationOf[component] = equation;
                    return true;
                }
            }
        }
        return false;
    }
}
