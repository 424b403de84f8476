package org.molten.discretizations.model;

import java.util.List;
import java.util.stream.Stream;
import org.molten.discretizations.grid.ControlVolumes;
import org.molten.discretizations.grid.Differencing;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Side;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.problem.Condition;
import org.molten.discretizations.problem.Terms;
import org.molten.discretizations.problem.Unknowns;
import org.molten.kernels.Box;
import org.molten.kernels.expr.Expr;

/**
 * A problem in symbolic form: F(t, u, u_t) = 0, with one real equation for each component, in the components' order.
 * The conditions are sorted by {@link Condition#BY_PRIORITY}. Boundary stencils follow {@code rules}, one for each axis.
 * If it captures shocks, {@code cflRates} has for each component the reciprocal of the longest safe Euler step.
 */
public record Model(
        Unknowns unknowns,
        Grid grid,
        List<Expr> equations,
        List<Condition> conditions,
        List<Differencing> rules,
        boolean upwind,
        List<Expr> cflRates,
        Structure structure) {
    public int components() {
        return unknowns.components();
    }

    /** The entries of the solution that this rank keeps. */
    public int ownSize() {
        return components() * grid.block().length();
    }

    public int size() {
        return components() * grid.size();
    }

    /** Equations and conditions, with their divergences written out. */
    public List<Expr> residuals() {
        return Stream.concat(equations.stream(), conditions.stream().map(Condition::residual))
                .map(Calculus::expand)
                .toList();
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
                cflRates,
                structure);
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

    /** An entry of the solution, for messages: "u at x = 0.5". */
    public String describe(int index) {
        return unknowns.nameOf(grid.layout().component(index)) + grid.describe(index);
    }

    /** Other expressions at every node, with the same stencils and no conditions. */
    public Model evaluating(List<Expr> exprs, boolean upwinded) {
        return new Model(unknowns, grid, exprs, List.of(), rules, upwinded, List.of(), structure);
    }

    public Model with(Structure other) {
        return new Model(unknowns, grid, equations, conditions, rules, upwind, cflRates, other);
    }
}
