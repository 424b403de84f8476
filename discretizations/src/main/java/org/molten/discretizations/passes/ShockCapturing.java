package org.molten.discretizations.passes;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.molten.discretizations.analysis.Transport;
import org.molten.discretizations.analysis.Waves;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Side;
import org.molten.discretizations.grid.Tabulated;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Captured;
import org.molten.discretizations.language.Delta;
import org.molten.discretizations.language.Divergence;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.problem.FluxForm;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Op;

/** Marks the inviscid part of each flux for upwind reconstruction, and gives the CFL limit that goes with that. */
record ShockCapturing(Waves waves) {
    /** With a bound that is exact, one split flux would be flat everywhere, which costs WENO an order. */
    private static final double MARGIN = 1.1;

    /** A divergence that no condition has closed lets out whatever its flux is at the walls. */
    FluxForm apply(int component, FluxForm equation) {
        FluxForm gathered = equation.each(term ->
                captured(component, equation.along(term.axis()).orElseThrow().outer(), term));
        return new FluxForm(gathered.terms(), Graphs.substitute(equation.rest(), Divergence.class, term -> {
            Divergence open = term;
            for (Side side : List.of(Side.of(term.axis(), 0), Side.of(term.axis(), 1))) {
                open = waves.actsAlong(term.axis()) && side.existsOn(waves.grid())
                        ? open.withWall(side.end(), side.restrict(term.flux(), waves.grid()))
                        : open;
            }
            return captured(component, Derivatives.partial(equation.rest(), term), open)
                    .expr();
        }));
    }
    /** A divergence in a component's equation, where it has this factor, with its transport captured. */
    private Divergence captured(int component, Expr outer, Divergence term) {
        Transport transport = waves.transports().get(term.axis());
        Expr flux = transport.withoutSlopes(term.flux());
        if (transport.groupOf(component).isEmpty() || Calculus.jets(flux).isEmpty()) {
            return term;
        }
        List<Integer> group = transport.groupOf(component).orElseThrow();
        Expr mass = waves.masses().get(component);
        // One component's bound needs no division by the factor, which may vanish.
        Captured captured = group.size() == 1
                ? new Captured(
                        flux,
                        Jet.of(component),
                        mass.times(outer).sign(),
                        speed(
                                transport,
                                group,
                                Derivatives.partial(flux, Jet.of(component)).abs()))
                : new Captured(
                        flux, Jet.of(component), mass.over(outer), speed(transport, group, transport.bound(group)));
        return term.withFlux(Expr.leaf(captured).plus(viscous(term.flux(), flux, transport)));
    }

    private static Expr viscous(Expr whole, Expr inviscid, Transport transport) {
        List<Jet> slopes = Graphs.symbols(whole, Jet.class).stream()
                .filter(jet -> !jet.isValue() && transport.evolves(jet.component()))
                .toList();
        return slopes.stream().allMatch(slope -> transport.isTransport(whole, slope))
                ? Expr.sum(slopes.stream()
                        .map(slope -> Derivatives.partial(whole, slope).times(slope.expr()))
                        .toList())
                : whole.minus(inviscid);
    }

    /** A flux that is not convex has its fastest waves between two states. Larger systems are gases, whose fluxes are convex. */
    private static Captured.Speed speed(Transport transport, List<Integer> group, Expr bound) {
        boolean quadratic = group.stream()
                .allMatch(i -> group.stream()
                        .allMatch(j -> Calculus.jets(transport.speed(i, j)).stream()
                                .allMatch(jet -> Calculus.jets(Derivatives.partial(transport.speed(i, j), jet))
                                        .isEmpty())));
        return new Captured.Speed(
                transport.axis,
                group.size() <= 2 && transport.isNonlinear(group) ? bound.times(MARGIN) : bound,
                group.size() <= 2 && !quadratic);
    }

    /**
     * For each component, the reciprocal of the longest Euler step that makes no new extremum: a wave crosses half a cell,
     * diffusion evens out no more than a node's difference from its neighbours, and a reaction takes no more than there is.
     */
    List<Expr> cflRates() {
        return IntStream.range(0, waves.masses().size())
                .mapToObj(c -> {
                    if (waves.masses().get(c).is(0)) {
                        return Expr.ZERO;
                    }
                    List<Expr> terms = new ArrayList<>(List.of(Derivatives.partial(waves.source(c), Jet.of(c))
                            .over(waves.masses().get(c))
                            .abs()
                            .map(Op.FINITE)));
                    for (Transport transport : waves.transports()) {
                        Expr perCell = perCell(transport.axis);
                        terms.add(transport
                                .withoutSlopes(waves.diffusivity(c, transport.axis))
                                .map(Op.FINITE)
                                .times(perCell.square())
                                .times(2));
                        transport
                                .groupOf(c)
                                .ifPresent(group -> terms.add(Expr.leaf(speed(transport, group, transport.bound(group)))
                                        .times(perCell)
                                        .times(2)));
                    }
                    return Graphs.substitute(Expr.sum(terms), Delta.class, delta -> Expr.ZERO);
                })
                .toList();
    }

    private Expr perCell(int axis) {
        Axis along = waves.grid().axis(axis);
        int cells = along.faces().length;
        return along.spacing() == Axis.Spacing.UNIFORM
                ? Expr.of(cells / along.length())
                : Tabulated.along(
                                axis,
                                IntStream.range(0, along.size())
                                        .map(node -> Math.min(node, cells - 1))
                                        .mapToDouble(cell ->
                                                1 / (along.position(cell + 1, false) - along.position(cell, false)))
                                        .toArray())
                        .expr();
    }
}
