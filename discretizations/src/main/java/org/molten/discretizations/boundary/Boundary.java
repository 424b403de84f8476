package org.molten.discretizations.boundary;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.analysis.PrincipalPart;
import org.molten.discretizations.grid.Side;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Position;
import org.molten.discretizations.problem.Condition;
import org.molten.discretizations.problem.Entry;
import org.molten.discretizations.problem.Pairing;
import org.molten.discretizations.problem.Unknowns;
import org.molten.discretizations.problem.Written;
import org.molten.kernels.Box;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/** Decides which equation each boundary condition replaces, and checks that every side has the right number. */
public final class Boundary {

    private final Unknowns unknowns;
    private final PrincipalPart part;

    private Boundary(Unknowns unknowns, PrincipalPart part) {
        this.unknowns = unknowns;
        this.part = part;
    }

    /** Each condition of a problem, with the row that it takes. */
    public static List<Condition> place(Written problem, PrincipalPart part) {
        Boundary boundary = new Boundary(problem.unknowns(), part);
        return IntStream.range(0, Box.AXES)
                .filter(axis -> Side.of(axis, 0).existsOn(part.grid()))
                .boxed()
                .flatMap(axis ->
                        boundary
                                .place(
                                        axis,
                                        side -> requireNonNull(problem.entries().get(side)),
                                        problem.table())
                                .stream())
                .toList();
    }

    private List<Condition> place(int axis, Function<Side, List<Entry>> entries, Position table) {
        Map<Side, List<List<Entry>>> rows = new EnumMap<>(Side.class);
        for (Side side : List.of(Side.of(axis, 0), Side.of(axis, 1))) {
            List<List<Entry>> own = byUnknown(side, entries.apply(side));
            rows.put(side, own);
            if (side.isPole(part.grid())) {
                continue;
            }
            int[] groups = groups(axis);
            lend(axis, own, groups);
            count(
                    side,
                    own,
                    groups,
                    entries.apply(side).isEmpty()
                            ? table
                            : entries.apply(side).get(0).text().start());
        }
        matchConstraints(
                axis, requireNonNull(rows.get(Side.of(axis, 0))), requireNonNull(rows.get(Side.of(axis, 1))), table);
        List<Condition> conditions = new ArrayList<>();
        rows.forEach((side, own) -> {
            for (int unknown = 0; unknown < own.size(); unknown++) {
                int opposite =
                        requireNonNull(rows.get(side.opposite())).get(unknown).size();
                for (int k = 0; k < own.get(unknown).size(); k++) {
                    // On Chebyshev points, an odd derivative's extra condition is stable only in the row beside the
                    // opposite wall.
                    boolean across =
                            part.grid().isSpectral() && k > 0 && k >= opposite && order(unknown, axis) % 2 == 1;
                    conditions.addAll(conditions(
                            own.get(unknown).get(k),
                            side,
                            unknown,
                            across ? part.grid().axis(axis).size() - 1 - k : k));
                }
            }
        });
        return conditions;
    }

    /** For each unknown, the conditions that take its rows, from the wall inwards. */
    private List<List<Entry>> byUnknown(Side side, List<Entry> entries) {
        int parts = unknowns.parts();
        List<List<Entry>> rows = Stream.<List<Entry>>generate(ArrayList::new)
                .limit(unknowns.components() / parts)
                .toList();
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
            Jet chosen = jets(entry).stream()
                    .min(Comparator.comparing((Jet jet) ->
                                    rows.get(jet.component() / parts).size()
                                            >= (part.order(jet.component(), side.axis()) + 1) / 2)
                            .thenComparingInt(jet -> -jet.order(side.axis())))
                    .orElseThrow(() -> entry.text()
                            .error("this condition has no unknown in it; write one such as \""
                                    + unknowns.names().get(0) + " = 0\""));
            if (!seen.add(Calculus.expand(entry.residual().re()))) {
                throw entry.text().error("the " + side.key() + " side has this condition twice; remove one");
            }
            conditions(entry, side, chosen.component() / parts, 0);
            rows.get(chosen.component() / parts).add(entry);
        }
        return rows;
    }

    private List<Condition> conditions(Entry entry, Side side, int unknown, int depth) {
        int first = unknown * unknowns.parts();
        List<Expr> residuals =
                new ArrayList<>(entry.residual().each(Calculus::expand).parts(unknowns.complex()));
        if (residuals.stream().anyMatch(residual -> Calculus.jets(residual).isEmpty())) {
            throw entry.text().error("a condition on a complex unknown must fix both its real and imaginary parts");
        }
        if (Calculus.jets(residuals.get(0)).stream().noneMatch(jet -> jet.component() == first)) {
            Collections.reverse(residuals);
        }
        residuals.forEach(residual -> Pairing.requireLinearInRates(residual, entry.text()));
        return IntStream.range(0, residuals.size())
                .mapToObj(k -> new Condition(side, first + k, depth, residuals.get(k)))
                .toList();
    }

    /**
     * An unknown with more conditions than its order allows passes one to an unknown that has too few, if its equation then
     * fixes that one: as a stream function's fixes the vorticity. Their groups become one.
     */
    private void lend(int axis, List<List<Entry>> rows, int[] groups) {
        for (int from = 0; from < rows.size(); from++) {
            int equation = from * unknowns.parts();
            for (Jet jet : part.jets(equation)) {
                int to = jet.component() / unknowns.parts();
                List<Entry> own = rows.get(from);
                if (order(from, axis) >= 2
                        && own.size() > (order(from, axis) + 1) / 2
                        && rows.get(to).size() < order(to, axis) / 2
                        && (!part.hasRate(equation) || jet.order(axis) >= 2)) {
                    rows.get(to).add(own.remove(own.size() - 1));
                    join(groups, equation, jet.component());
                }
            }
        }
    }

    private void count(Side side, List<List<Entry>> rows, int[] groups, Position blame) {
        for (List<Integer> group : IntStream.range(0, groups.length)
                .boxed()
                .collect(Collectors.groupingBy(c -> groups[c], TreeMap::new, Collectors.toList()))
                .values()) {
            int given = group.stream()
                    .mapToInt(
                            component -> rows.get(component / unknowns.parts()).size())
                    .sum();
            ConditionCount needed = ConditionCount.of(part, group, side);
            if (given < needed.least() || given > needed.most()) {
                throw blame.error(complaint(side, group, given, needed));
            }
        }
    }

    /** An equation such as I_x = -a*I takes one condition, at either end. In a system of them, one's second goes to another. */
    private void matchConstraints(int axis, List<List<Entry>> lower, List<List<Entry>> upper, Position table) {
        List<Integer> integrated = IntStream.range(0, lower.size())
                .filter(unknown -> isIntegrated(unknown * unknowns.parts(), axis))
                .boxed()
                .toList();
        IntUnaryOperator given =
                unknown -> lower.get(unknown).size() + upper.get(unknown).size();
        for (int from : integrated) {
            for (int to : integrated) {
                List<List<Entry>> side = upper.get(from).isEmpty() ? lower : upper;
                if (given.applyAsInt(from) > 1
                        && given.applyAsInt(to) == 0
                        && part.jets(from * unknowns.parts()).contains(Jet.of(to * unknowns.parts()))) {
                    side.get(to).add(side.get(from).remove(side.get(from).size() - 1));
                }
            }
        }
        for (int unknown : integrated) {
            int count = given.applyAsInt(unknown);
            if (count != 1) {
                throw table.error("too " + (count == 0 ? "few" : "many") + " conditions on the "
                        + Side.of(axis, 0).key() + " and " + Side.of(axis, 1).key() + " sides for "
                        + unknowns.nameOf(unknown * unknowns.parts()) + ": they have " + count
                        + " together and take 1; give its value on the side where it starts");
            }
        }
    }

    /** Whether a component's equation has no time derivative, and is one for its first derivative along the axis and no other's. */
    private boolean isIntegrated(int component, int axis) {
        Jet slope = Jet.of(component).along(axis, 1);
        DoubleSummaryStatistics coefficient = Stream.of(Side.of(axis, 0), Side.of(axis, 1))
                .flatMap(side -> part.points(side, 0).stream())
                .mapToDouble(part.coefficient(component, slope))
                .summaryStatistics();
        return !part.hasRate(component)
                && part.order(component, axis) == 1
                && coefficient.getMin() * Math.signum(coefficient.getMax()) > 0
                && part.jets(component).stream().allMatch(jet -> jet.order(axis) == 0 || jet.equals(slope));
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

    private int order(int unknown, int axis) {
        return part.order(unknown * unknowns.parts(), axis);
    }

    /** A label for each component. It is shared if one's equation has a derivative of the other, or if they are parts of one unknown. */
    private int[] groups(int axis) {
        int[] label = IntStream.range(0, unknowns.components())
                .map(c -> c / unknowns.parts())
                .toArray();
        for (int e = 0; e < label.length; e++) {
            for (Jet jet : part.jets(e)) {
                if (jet.order(axis) > 0) {
                    join(label, e, jet.component());
                }
            }
        }
        return label;
    }

    private static void join(int[] label, int one, int other) {
        int from = label[other];
        int to = label[one];
        Arrays.setAll(label, c -> label[c] == from ? to : label[c]);
    }
}
