package org.molten.discretizations.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Position;
import org.molten.discretizations.language.Text;
import org.molten.discretizations.language.Value;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/** Decides which equation each boundary condition replaces, and checks that every side has the right number. */
public final class Boundary {
    /** A condition as written. */
    public record Entry(Value residual, Text text) {}

    private final Unknowns unknowns;
    private final PrincipalPart part;

    public Boundary(Unknowns unknowns, PrincipalPart part) {
        this.unknowns = unknowns;
        this.part = part;
    }

    /** The conditions of one side; {@code table} is where a missing one should be added. */
    public List<Condition> place(Side side, List<Entry> entries, Position table) {
        int parts = unknowns.parts();
        int[] placed = new int[unknowns.names().size()];
        List<Condition> conditions = new ArrayList<>();
        // Conditions with the least choice go first, and on one unknown the lowest derivative is outermost.
        List<Entry> sorted = entries.stream()
                .sorted(Comparator.comparingLong((Entry entry) -> jets(entry).stream()
                                .map(jet -> jet.component() / parts)
                                .distinct()
                                .count())
                        .thenComparingInt(entry -> jets(entry).stream()
                                .mapToInt(jet -> jet.order(side.axis()))
                                .max()
                                .orElse(0)))
                .toList();
        Set<Expr> seen = new HashSet<>();
        for (Entry entry : sorted) {
            int unknown = jets(entry).stream()
                            .min(Comparator.comparing((Jet jet) ->
                                            placed[jet.component() / parts] >= (order(jet.component(), side) + 1) / 2)
                                    .thenComparingInt(jet -> -jet.order(side.axis())))
                            .orElseThrow(() -> entry.text()
                                    .error("this condition has no unknown in it; write one such as \""
                                            + unknowns.names().get(0) + " = 0\""))
                            .component()
                    / parts;
            List<Expr> residuals =
                    new ArrayList<>(entry.residual().each(Calculus::expand).parts(unknowns.complex()));
            if (residuals.stream().anyMatch(residual -> Calculus.jets(residual).isEmpty())) {
                throw entry.text().error("a condition on a complex unknown must fix both its real and imaginary parts");
            }
            if (!seen.add(residuals.get(0))) {
                throw entry.text().error("the " + side.key() + " side has this condition twice; remove one");
            }
            if (Calculus.jets(residuals.get(0)).stream().noneMatch(jet -> jet.component() == unknown * parts)) {
                Collections.reverse(residuals);
            }
            for (int k = 0; k < parts; k++) {
                Pairing.requireLinearInRates(residuals.get(k), entry.text());
                conditions.add(new Condition(side, unknown * parts + k, placed[unknown], residuals.get(k)));
            }
            placed[unknown]++;
        }
        for (List<Integer> group : groups(side.axis())) {
            int given = group.stream()
                    .mapToInt(component -> placed[component / parts])
                    .sum();
            ConditionCount needed = ConditionCount.of(part, group, side);
            if (given < needed.least() || given > needed.most()) {
                throw (entries.isEmpty() ? table : entries.get(0).text().start())
                        .error(complaint(side, group, given, needed));
            }
        }
        return conditions;
    }

    private String complaint(Side side, List<Integer> group, int given, ConditionCount needed) {
        List<String> names = group.stream().map(unknowns::nameOf).distinct().toList();
        boolean few = given < needed.least();
        int parts = unknowns.parts();
        int wanted = few ? (needed.least() + parts - 1) / parts : needed.most() / parts;
        return "too " + (few ? "few" : "many") + " conditions on the " + side.key() + " side for "
                + String.join(" and ", names)
                + ": it has " + given / parts + " and takes " + wanted + "; "
                + (few
                        ? "add one to [boundary], such as " + side.key() + " = \"" + names.get(0) + " = 0\""
                        : wanted == 0 ? "nothing flows in or diffuses there, so give none" : "remove one");
    }

    private static List<Jet> jets(Entry entry) {
        return Graphs.symbols(entry.residual().each(Calculus::expand).parts(true), Jet.class);
    }

    private int order(int component, Side side) {
        return IntStream.range(0, unknowns.components())
                .map(e -> part.order(e, component, side.axis()))
                .max()
                .orElse(0);
    }

    /** Components belong together if one's equation has a derivative of the other, or if they are parts of one unknown. */
    private Collection<List<Integer>> groups(int axis) {
        int[] label = IntStream.range(0, unknowns.components())
                .map(c -> c / unknowns.parts())
                .toArray();
        for (int e = 0; e < label.length; e++) {
            for (Jet jet : part.jets(e)) {
                int from = label[jet.component()];
                int to = label[e];
                if (jet.order(axis) > 0 && from != to) {
                    Arrays.setAll(label, c -> label[c] == from ? to : label[c]);
                }
            }
        }
        return IntStream.range(0, label.length)
                .boxed()
                .collect(Collectors.groupingBy(c -> label[c], TreeMap::new, Collectors.toList()))
                .values();
    }
}
