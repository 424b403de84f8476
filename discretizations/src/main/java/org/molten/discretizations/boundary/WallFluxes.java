package org.molten.discretizations.boundary;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.analysis.PrincipalPart;
import org.molten.discretizations.analysis.Sampler;
import org.molten.discretizations.grid.Side;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Known;
import org.molten.discretizations.problem.Condition;
import org.molten.discretizations.problem.FluxForm;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Product;

/**
 * Moves conditions on normal derivatives into the fluxes at the walls. The wall's node then keeps its equation, which becomes
 * the balance of its control volume.
 */
public final class WallFluxes {
    /** A component's row on a side holds a sum of equations, with these weights, in place of its own. */
    record Loan(Side side, int component, Map<Integer, Double> weights) {}

    final PrincipalPart part;
    final List<FluxForm> equations;
    final List<Condition> conditions;
    final List<Loan> loans = new ArrayList<>();
    /** The axes at whose walls a condition gives a flux. */
    private final BitSet closed = new BitSet();

    public WallFluxes(PrincipalPart part, List<FluxForm> equations, List<Condition> conditions) {
        this.part = part;
        this.equations = new ArrayList<>(equations);
        this.conditions = new ArrayList<>(conditions);
        Stream.of(Side.values()).filter(side -> side.existsOn(part.grid())).forEach(new NeumannWalls(this)::absorb);
        FourthOrderWalls fourth = new FourthOrderWalls(this);
        for (int axis = 0; axis < part.grid().dimensions(); axis++) {
            for (int c = 0; c < equations.size(); c++) {
                fourth.absorb(axis, c);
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
        this.equations.replaceAll(equation -> equation.everywhere(fourth::nested));
    }

    public List<FluxForm> equations() {
        return equations;
    }

    /** The conditions that still take rows. {@code balances} has each component's equation in its last form. */
    public List<Condition> conditions(List<Expr> balances, UnaryOperator<Condition> finish) {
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

    /** Whether a flux through a wall of an axis is known, so that the axis should have control volumes. */
    public boolean conserves(int axis) {
        return closed.get(axis)
                || part.grid().axis(axis).pole() > 0
                || IntStream.range(0, equations.size()).anyMatch(c -> isSealed(c, axis));
    }

    /** Whether a component's flux vanishes at both walls whatever the solution is, as in a flow that stops there. */
    public boolean isSealed(int component, int axis) {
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
                Sampler.Point point = part.points(side, 0).get(0);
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

    Stream<Condition> on(Side side) {
        return conditions.stream().filter(condition -> condition.side() == side);
    }

    /** A time derivative of a slope, as in u_xxt, would need the condition's own. */
    boolean hasOrder(int component, int axis, int order) {
        return part.order(component, axis) == order
                && IntStream.range(0, equations.size())
                        .boxed()
                        .flatMap(e -> part.jets(e).stream())
                        .noneMatch(jet -> jet.component() == component && jet.rate() && jet.order(axis) > 0);
    }

    void setWall(int equation, Side side, Expr flux) {
        equations.set(
                equation,
                equations
                        .get(equation)
                        .each(term -> term.axis() == side.axis()
                                ? term.withWall(side.end(), side.restrict(flux, part.grid()))
                                : term));
    }

    /** A flux has the factor r, or else it is what symmetry leaves of it.  */
    private Expr atPole(Expr flux) {
        return Graphs.substitute(
                Calculus.expand(flux),
                Jet.class,
                jet -> jet.order(0) % 2 == 1 && !part.grid().geometry().isPolar() ? Expr.ZERO : jet.expr());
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
