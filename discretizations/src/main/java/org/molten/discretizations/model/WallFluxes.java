package org.molten.discretizations.model;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Divergence;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Known;
import org.molten.discretizations.language.Nested;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Product;

/**
 * Moves conditions on normal derivatives into the fluxes at the walls. The wall's node then keeps its equation, which becomes
 * the balance of its control volume. A condition that cannot be solved for the derivative everywhere keeps its row.
 */
final class WallFluxes {
    /** A component's row on a side holds a sum of equations, with these weights, in place of its own. */
    private record Loan(Side side, int component, Map<Integer, Double> weights) {}

    private final PrincipalPart part;
    private final List<FluxForm> equations;
    private final List<Condition> conditions;
    private final List<Loan> loans = new ArrayList<>();
    /** The axes at whose walls a condition gives a flux. */
    private final BitSet closed = new BitSet();
    /** For a component of fourth order along an axis, its second derivative with the given slopes at the walls. */
    private final Map<Jet, Divergence> curvatures = new LinkedHashMap<>();

    WallFluxes(PrincipalPart part, List<FluxForm> equations, List<Condition> conditions) {
        this.part = part;
        this.equations = new ArrayList<>(equations);
        this.conditions = new ArrayList<>(conditions);
        for (Side side : Side.values()) {
            if (side.existsOn(part.grid())) {
                List<Condition> natural = new ArrayList<>(
                        on(side).filter(condition -> pivot(condition).isPresent())
                                .toList());
                for (Optional<Condition> refused = absorb(side, natural);
                        refused.isPresent();
                        refused = absorb(side, natural)) {
                    natural.remove(refused.get());
                }
            }
        }
        for (int axis = 0; axis < part.grid().dimensions(); axis++) {
            for (int c = 0; c < equations.size(); c++) {
                absorbFourthOrder(axis, c);
            }
            int along = axis;
            closed.set(
                    axis,
                    this.equations.stream()
                            .flatMap(equation -> equation.along(along).stream())
                            .anyMatch(term -> !term.divergence().walls().isEmpty()));
            for (int c = 0; c < equations.size() && !part.grid().axis(axis).periodic(); c++) {
                closeFreeEnd(Side.of(axis, 0), c);
                closeFreeEnd(Side.of(axis, 1), c);
            }
        }
        this.conditions.forEach(this::project);
        this.equations.replaceAll(equation -> equation.everywhere(this::nested));
    }

    List<FluxForm> equations() {
        return equations;
    }

    /** The conditions that still take rows. {@code balances} has each component's equation in its last form. */
    List<Condition> conditions(List<Expr> balances, UnaryOperator<Condition> finish) {
        return Stream.concat(
                        conditions.stream().map(finish),
                        loans.stream()
                                .map(loan -> new Condition(
                                        loan.side,
                                        loan.component,
                                        0,
                                        Expr.sum(new TreeMap<>(loan.weights)
                                                .entrySet().stream()
                                                        .map(term -> balances.get(term.getKey())
                                                                .times(term.getValue()))
                                                        .toList()),
                                        true)))
                .sorted(Condition.BY_PRIORITY)
                .toList();
    }

    /** Whether a flux through a wall of an axis is known, so that the axis should be balanced. */
    boolean conserves(int axis) {
        return closed.get(axis)
                || part.grid().axis(axis).pole() > 0
                || IntStream.range(0, equations.size()).anyMatch(c -> isSealed(c, axis));
    }

    /** Whether a component's flux vanishes at both walls whatever the solution is, as in a flow that stops there. */
    boolean isSealed(int component, int axis) {
        return equations
                .get(component)
                .along(axis)
                .filter(term -> term.divergence().walls().size() == 2
                        && IntStream.range(0, 2)
                                .allMatch(end -> Calculus.jets(term.flux()).stream()
                                        .allMatch(jet -> part.vanishesOn(
                                                Side.of(axis, end),
                                                Product.of(Derivatives.partial(Calculus.expand(term.flux()), jet))
                                                        .part(Known::isSpatial)
                                                        .expr()))))
                .isPresent();
    }

    private boolean isFree(Side side, int component) {
        return on(side).noneMatch(condition -> condition.component() == component)
                && loans.stream().noneMatch(loan -> loan.side == side && loan.component == component);
    }

    /**
     * A condition such as p = Z*v ties two unknowns of a wave. It keeps the energy only if the two equations' residuals are in
     * the ratio of its coefficients, once the equations are weighted to be symmetric. The free row then says just that.
     */
    private void project(Condition condition) {
        Side side = condition.side();
        int own = condition.component();
        for (Jet jet : Calculus.jets(condition.residual())) {
            int other = jet.component();
            if (condition.order() == 0
                    && isFree(side, other)
                    && part.highest(own, side.axis()) == 1
                    && part.highest(other, side.axis()) == 1
                    && part.hasRate(own)
                    && part.hasRate(other)) {
                PrincipalPart.Point point = part.points(side, 0).get(0);
                double symmetry = part.coefficient(other, Jet.of(own).along(side.axis(), 1), point)
                        / part.coefficient(own, Jet.of(other).along(side.axis(), 1), point);
                double ratio = part.value(
                        Derivatives.partial(condition.residual(), jet)
                                .over(Derivatives.partial(condition.residual(), Jet.of(own))),
                        point);
                if (symmetry > 0 && Double.isFinite(ratio * symmetry) && ratio != 0) {
                    loans.add(new Loan(side, other, Map.of(other, 1.0, own, -ratio * symmetry)));
                }
            }
        }
    }

    private Stream<Condition> on(Side side) {
        return conditions.stream().filter(condition -> condition.side() == side);
    }

    /** The normal derivative of an unknown of second order that a condition could be solved for, its own for choice. */
    private Optional<Jet> pivot(Condition condition) {
        int axis = condition.side().axis();
        return condition.depth() > 0 || FluxForm.order(condition.residual(), axis) != 1
                ? Optional.empty()
                : Calculus.jets(condition.residual()).stream()
                        .filter(jet -> jet.equals(Jet.of(jet.component()).along(axis, 1))
                                && hasOrder(jet.component(), axis, 2))
                        .min(Comparator.comparing(jet -> jet.component() != condition.component()));
    }

    /** A time derivative of a slope, as in u_xxt, would need the condition's own. */
    private boolean hasOrder(int component, int axis, int order) {
        return part.order(component, axis) == order
                && IntStream.range(0, equations.size())
                        .boxed()
                        .flatMap(e -> part.jets(e).stream())
                        .noneMatch(jet -> jet.component() == component && jet.rate() && jet.order(axis) > 0);
    }

    /** Puts all the conditions into the side's fluxes, or else changes nothing and returns one that cannot go there. */
    private Optional<Condition> absorb(Side side, List<Condition> natural) {
        List<Expr> fluxes = new ArrayList<>(equations.stream()
                .map(equation ->
                        equation.along(side.axis()).map(FluxForm.Term::flux).orElse(Expr.ZERO))
                .toList());
        List<Expr> before = List.copyOf(fluxes);
        natural.forEach(condition -> fluxes.add(condition.residual()));
        Set<Integer> taken = on(side).filter(condition -> !natural.contains(condition))
                .map(Condition::component)
                .collect(Collectors.toSet());
        List<Loan> lent = new ArrayList<>();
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
            boolean unseen = FluxForm.order(own(equations.get(pivot.component()).rest(), pivot), side.axis()) > 1;
            Optional<Elimination> solved = Elimination.of(fluxes.set(before.size() + k, Expr.ZERO), pivot);
            if (balance.isEmpty()
                    || unseen
                    || !part.holdsOn(side, row)
                    || !part.holdsOn(side, balance.get())
                    || solved.isEmpty()
                    || !eliminate(solved.get(), fluxes, side)) {
                return Optional.of(condition);
            }
            if (taken.contains(balance.get())) {
                lent.add(new Loan(side, row, Map.of(balance.get(), 1.0)));
            }
        }
        IntStream.range(0, before.size())
                .filter(e -> !fluxes.get(e).equals(before.get(e)))
                .forEach(e -> setWall(e, side, fluxes.get(e)));
        conditions.removeAll(natural);
        loans.addAll(lent);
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
            Optional<Expr> without = solved.from(exprs.get(k), divisor -> part.isNonzeroOn(side, divisor));
            if (without.isEmpty()) {
                return false;
            }
            exprs.set(k, without.get());
        }
        return true;
    }

    private void setWall(int equation, Side side, Expr flux) {
        equations.set(
                equation,
                equations
                        .get(equation)
                        .each(term -> term.axis() == side.axis()
                                ? term.withWall(side.end(), side.restrict(flux, part.grid()))
                                : term));
    }

    /** With u_x and u_xxx given at both ends, u_xx becomes a field with the first as its wall flux, and the flux has the second. */
    private void absorbFourthOrder(int axis, int component) {
        Optional<FluxForm.Term> term = equations.get(component).along(axis);
        if (term.isEmpty()
                || part.grid().axis(axis).periodic()
                || part.grid().isSpectral()
                || !hasOrder(component, axis, 4)) {
            return;
        }
        Jet own = Jet.of(component);
        Divergence curvature = new Divergence(axis, own.along(axis, 1).expr());
        Map<Side, Expr> walls = new EnumMap<>(Side.class);
        for (Side side : List.of(Side.of(axis, 0), Side.of(axis, 1))) {
            List<Expr> given = on(side).filter(condition -> condition.component() == component)
                    .sorted(Comparator.comparingInt(Condition::depth))
                    .map(Condition::residual)
                    .toList();
            Predicate<Expr> nonzero = divisor -> part.isNonzeroOn(side, divisor);
            Optional<Expr> slope = given.size() != 2 || !part.holdsOn(side, component)
                    ? Optional.empty()
                    : Elimination.of(given.get(0), own.along(axis, 1))
                            .flatMap(solved -> solved.from(own.along(axis, 1).expr(), nonzero))
                            .filter(value -> FluxForm.order(value, axis) == 0);
            Optional<Expr> flux = slope.flatMap(value -> Elimination.of(given.get(1), own.along(axis, 3))
                    .flatMap(solved -> solved.from(term.get().flux(), nonzero))
                    .filter(without -> !without.equals(term.get().flux()))
                    .map(without -> Graphs.substitute(
                            without,
                            Jet.class,
                            jet -> jet.component() == component && jet.order(axis) == 1
                                    ? Calculus.jetOf(value, jet.along(axis, -1))
                                    : jet.expr())));
            if (flux.isEmpty()) {
                return;
            }
            curvature = curvature.withWall(side.end(), side.restrict(slope.orElseThrow(), part.grid()));
            walls.put(side, flux.get());
        }
        walls.forEach((side, flux) -> setWall(component, side, flux));
        conditions.removeIf(condition ->
                condition.component() == component && condition.side().axis() == axis);
        curvatures.put(own.along(axis, 2), curvature);
    }

    private Expr nested(Expr expr) {
        return Graphs.substitute(
                expr,
                Jet.class,
                jet -> curvatures.values().stream()
                        .filter(curvature -> curvature.equals(
                                        curvatures.get(Jet.of(jet.component()).along(curvature.axis(), 2)))
                                && jet.order(curvature.axis()) >= 2)
                        .findFirst()
                        .map(curvature -> new Nested(curvature.expr(), jet.along(curvature.axis(), -2)).expr())
                        .orElse(jet.expr()));
    }

    /** A flux has the factor r, or else it is what symmetry leaves of it.  */
    private Expr atPole(Expr flux) {
        Expr symmetric = Graphs.substitute(
                Calculus.expand(flux),
                Jet.class,
                jet -> jet.order(0) % 2 == 1 && !part.grid().geometry().isPolar() ? Expr.ZERO : jet.expr());
        return symmetric;
    }

    /** Where an unknown takes no condition, the wall's flux is what the flux is there: an outflow, or nothing if it degenerates. */
    private void closeFreeEnd(Side side, int component) {
        boolean free = isFree(side, component);
        if (side.isPole(part.grid())) {
            equations
                    .get(component)
                    .along(side.axis())
                    .ifPresent(term -> setWall(component, side, atPole(term.flux())));
            return;
        }
        equations
                .get(component)
                .along(side.axis())
                .filter(term ->
                        free && !term.divergence().walls().containsKey(side.end()) && part.holdsOn(side, component))
                .filter(term -> Calculus.jets(term.flux()).stream()
                        .allMatch(jet -> jet.order(side.axis()) <= (jet.component() == component ? 1 : 0)))
                .ifPresent(term -> setWall(component, side, term.flux()));
    }
}
