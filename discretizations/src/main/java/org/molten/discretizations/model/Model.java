package org.molten.discretizations.model;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.ControlVolumes;
import org.molten.discretizations.grid.Differencing;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Divergence;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Measure;
import org.molten.kernels.Box;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/**
 * A problem in symbolic form: F(t, u, u_t) = 0, with one real equation for each component, in the components' order.
 * The conditions are sorted by {@link Condition#BY_PRIORITY}. Boundary stencils follow {@code rules}, one for each axis.
 * If it captures shocks, {@code paces} has for each component the reciprocal of the longest safe Euler step.
 */
public record Model(
        Unknowns unknowns,
        Grid grid,
        List<Expr> equations,
        List<Condition> conditions,
        List<Differencing> rules,
        boolean upwind,
        List<Expr> paces) {
    public int components() {
        return unknowns.components();
    }

    public boolean capturesShocks() {
        return !paces.isEmpty();
    }

    /** The entries of the solution that this rank keeps. */
    public int ownSize() {
        return components() * grid.block().length();
    }

    public int size() {
        return components() * grid.size();
    }

    /** Whether a row reads the whole grid, through an integral or a value at a point. */
    public boolean isNonlocal() {
        return !Measure.in(inFluxForm(equations)).isEmpty();
    }

    /** Equations and conditions, with their divergences written out. */
    public List<Expr> residuals() {
        return inFluxForm(equations).stream().map(Calculus::expand).toList();
    }

    /** The same problem with the narrowest stencils and no sources, whose Jacobian serves as a preconditioner. */
    public Model compact() {
        List<Expr> bare = equations.stream().map(Terms::withoutSources).toList();
        return new Model(
                unknowns,
                grid,
                bare,
                conditions,
                rules.stream().map(Differencing::compact).toList(),
                upwind,
                paces);
    }

    /** The equations alone, as they are also where a condition replaces them. */
    public Model withoutConditions() {
        return new Model(unknowns, grid, equations, List.of(), rules, upwind, paces);
    }

    public Model withEquations(List<Expr> others) {
        return new Model(unknowns, grid, others, conditions, rules, upwind, paces);
    }

    /** The block's nodes at which no condition replaces a component's equation. */
    public Box equationBox(int component) {
        Box box = grid.block().box();
        for (Condition condition : conditions) {
            Side side = condition.side();
            int taken = side.position(grid, condition.depth());
            if (condition.component() == component) {
                box = 2 * taken < grid.axis(side.axis()).size()
                        ? box.within(side.axis(), taken + 1, Integer.MAX_VALUE)
                        : box.within(side.axis(), 0, taken);
            }
        }
        return box;
    }

    /** The share of an axis by which a node's equation is weighted to make diffusion symmetric. */
    public double share(int axis, int node) {
        ControlVolumes volumes = rules.get(axis).volumes();
        return volumes == null
                ? grid.axis(axis).share(node)
                : volumes.size(node) / grid.axis(axis).length();
    }

    /** What the Jacobian depends on. */
    public List<Object> jacobianSymbols() {
        return Slopes.symbols(inFluxForm(equations));
    }

    private List<Expr> inFluxForm(List<Expr> ofEquations) {
        return Stream.concat(ofEquations.stream(), conditions.stream().map(Condition::residual))
                .toList();
    }

    /** Whether the problem is linear, with coefficients that do not change in time. */
    public boolean hasConstantJacobian() {
        return Slopes.areConstant(inFluxForm(equations));
    }

    /** Whether the Jacobian changes in time only through reactions: terms of the equations with no derivative. */
    public boolean isSemilinear() {
        return Slopes.areConstant(
                inFluxForm(equations.stream().map(Terms::withoutReactions).toList()));
    }

    /** Whether any time derivative in a component's rows is that of the row's own entry. */
    public boolean hasOwnRateOnly(int component) {
        Jet own = Jet.rateOf(component);
        return rates(equations.get(component)).allMatch(own::equals)
                && conditions.stream()
                        .filter(condition -> condition.component() == component)
                        .allMatch(condition ->
                                rates(condition.residual()).allMatch(jet -> jet.equals(own) && condition.depth() == 0));
    }

    /** Whether every row is an equation for the time derivative of its own entry, so that finding u_t takes no solve. */
    public boolean isExplicit() {
        return conditions.isEmpty() && IntStream.range(0, components()).allMatch(this::givesOwnRate);
    }

    /** Whether a component's equation has its own time derivative and no other, and has it outside of any flux. */
    public boolean givesOwnRate(int component) {
        Expr equation = equations.get(component);
        return Measure.in(List.of(equation)).stream()
                        .allMatch(measure -> rates(measure.term()).findAny().isEmpty())
                && rates(equation).toList().equals(List.of(Jet.rateOf(component)))
                && Graphs.symbols(equation, Divergence.class).stream()
                        .allMatch(term -> rates(term.expr()).findAny().isEmpty());
    }

    private static Stream<Jet> rates(Expr residual) {
        return Calculus.jets(residual).stream().filter(Jet::rate);
    }

    /** Whether each component's equation has a second derivative of that component, which damps its short waves. */
    public boolean isDiffusive() {
        return IntStream.range(0, components())
                .allMatch(c -> Calculus.jets(equations.get(c)).stream()
                        .anyMatch(jet -> jet.component() == c && jet.order() == 2));
    }

    /** Whether each row reads time derivatives only at its own node. */
    public boolean hasLumpedMass() {
        return residuals().stream()
                        .flatMap(residual -> Calculus.jets(residual).stream())
                        .noneMatch(jet -> jet.rate() && jet.order() > 0)
                && conditions.stream()
                        .filter(condition -> condition.depth() > 0)
                        .flatMap(condition -> Calculus.jets(condition.residual()).stream())
                        .noneMatch(Jet::rate);
    }

    /** Whether, in 1D, the Jacobian's rows are the same at every node away from the ends. */
    public boolean isTranslationInvariant() {
        return grid.dimensions() == 1
                && grid.axis(0).spacing() == Axis.Spacing.UNIFORM
                && !rules.get(0).hasCuts()
                && grid.axis(0).pole() == 0
                && Slopes.symbols(equations).stream().allMatch(Coordinate.T::equals);
    }

    /** An entry of the solution, for messages: "u at x = 0.5". */
    public String describe(int index) {
        return unknowns.nameOf(grid.layout().component(index)) + grid.describe(index);
    }
}
