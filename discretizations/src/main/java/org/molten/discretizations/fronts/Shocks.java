package org.molten.discretizations.fronts;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Tabulated;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Captured;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Delta;
import org.molten.discretizations.language.Divergence;
import org.molten.discretizations.language.Jet;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Op;

/** Decides whether a problem's transport needs shock capturing, and writes it in the conservative form that this takes. */
public final class Shocks {
    /** Centred differences stay monotone up to this cell Péclet number. */
    private static final double RESOLVED = 2;
    /** Characteristics that cover this share of the way to meeting have made the slope about three times as steep. */
    private static final double STEEPENED = 0.7;
    /** A linear problem that lasts more cell crossings than this is after its steady state, which implicit steps reach sooner. */
    private static final double MOST_CROSSINGS = 2e5;

    /** With a bound that is exact, one split flux would be flat everywhere, which costs WENO an order. */
    private static final double MARGIN = 1.1;

    private final List<Expr> equations;
    private final List<Expr> masses;
    private final Survey survey;
    private final List<Transport> transports;

    /** {@code masses} has the coefficient of each equation's own time derivative, by the chain rule. */
    public Shocks(List<Expr> equations, List<Expr> masses, Survey survey) {
        this.equations = equations;
        this.masses = masses;
        this.survey = survey;
        transports = IntStream.range(0, survey.grid.dimensions())
                .mapToObj(axis -> new Transport(axis, equations, masses))
                .toList();
    }

    public boolean actsAlong(int axis) {
        return axis < transports.size() && !transports.get(axis).groups.isEmpty();
    }

    /** Whether the solution can steepen, or the data jump, beyond what the grid's diffusion resolves. */
    public boolean areLikely() {
        return transports.stream()
                .anyMatch(transport -> transport.groups.stream().anyMatch(group -> areLikely(transport, group)));
    }

    private boolean areLikely(Transport transport, List<Integer> group) {
        Axis axis = survey.grid.axis(transport.axis);
        double cell = axis.length() / axis.faces().length;
        double duration = survey.end - survey.start;
        double speed = survey.values(transport.bound(group)).getMax();
        double diffusion = diffusion(transport.axis, group);
        if (diffusion > 0 && speed * cell <= RESOLVED * diffusion) {
            return false;
        }
        boolean jumps = group.stream().anyMatch(survey::jumps);
        if (!transport.isNonlinear(group)) {
            return jumps && speed * duration < MOST_CROSSINGS * cell;
        }
        if (jumps || survey.isDriven() || group.stream().anyMatch(this::hasSource)) {
            return true;
        }
        // A system's waves go both ways, so a rise steepens as a fall does.
        Stream<Expr> speeds = group.size() == 1
                ? Stream.of(transport.speed(group.get(0), group.get(0)))
                : Stream.of(transport.bound(group), transport.bound(group).negate());
        return speeds.anyMatch(
                function -> survey.steepestFall(function, transport.axis) * duration * group.size() > STEEPENED);
    }

    private double diffusion(int axis, List<Integer> group) {
        return group.stream()
                .mapToDouble(c -> survey.values(diffusivity(c, axis)).getMax())
                .reduce(0, Math::max);
    }

    private Expr diffusivity(int component, int axis) {
        return Derivatives.partial(
                        Calculus.expand(equations.get(component)),
                        Jet.of(component).along(axis, 2))
                .over(masses.get(component))
                .abs();
    }

    private boolean hasSource(int component) {
        return !source(component).is(0);
    }

    /** What is left of an equation where the solution is uniform and steady. */
    private Expr source(int component) {
        return Graphs.substitute(
                Calculus.expand(equations.get(component)), Jet.class, jet -> jet.isValue() ? jet.expr() : Expr.ZERO);
    }

    /** Where waves that nothing diffuses have a speed that is not real, if anywhere. The problem is then ill-posed. */
    public Optional<String> notHyperbolic() {
        return transports.stream()
                .flatMap(transport -> transport.groups.stream()
                        .filter(group -> group.size() > 1
                                && group.stream()
                                        .flatMap(c -> Calculus.jets(equations.get(c)).stream())
                                        .allMatch(jet -> jet.order() < 2))
                        .flatMap(group -> transport.complexState(group, survey).stream()))
                .findFirst()
                .map(state -> survey.grid.describe(state.node()));
    }

    /** The equation with its transport terms as divergences; or nothing, if they are the divergence of no flux. */
    public Optional<Expr> conservative(int component) {
        Optional<Expr> equation = Optional.of(equations.get(component));
        for (Transport transport : transports) {
            if (transport.groupOf(component).isPresent()) {
                equation = equation.flatMap(written -> conservative(written, transport));
            }
        }
        return equation;
    }

    private Optional<Expr> conservative(Expr equation, Transport transport) {
        int axis = transport.axis;
        Predicate<Expr> nonlinear =
                expr -> Graphs.symbols(expr, Jet.class).stream().anyMatch(jet -> transport.evolves(jet.component()));
        Map<Jet, Expr> slopes = new LinkedHashMap<>();
        Map<Expr, Expr> removed = new HashMap<>();
        for (int j = 0; j < equations.size(); j++) {
            Jet slope = Jet.of(j).along(axis, 1);
            if (transport.evolves(j) && transport.isTransport(equation, slope)) {
                slopes.put(Jet.of(j), Derivatives.partial(equation, slope));
                removed.put(slope.expr(), Expr.ZERO);
            }
        }
        // A factor that varies with the solution, on a time derivative or a divergence, would spoil the jump
        // conditions.
        if (Graphs.symbols(equation, Object.class).stream()
                .filter(symbol -> symbol instanceof Jet jet
                        ? jet.rate()
                        : symbol instanceof Divergence term
                                && !Calculus.jets(transport.withoutSlopes(term.flux()))
                                        .isEmpty())
                .anyMatch(symbol -> nonlinear.test(Derivatives.partial(equation, symbol)))) {
            return Optional.empty();
        }
        Expr rest = Graphs.replace(equation, removed);
        if (slopes.values().stream().noneMatch(nonlinear)) {
            return Optional.of(slopes.entrySet().stream()
                    .map(slope -> slope.getValue()
                            .times(new Divergence(axis, slope.getKey().expr()).expr()))
                    .reduce(rest, Expr::plus));
        }
        return potential(slopes)
                .map(flux -> rest.plus(new Divergence(axis, flux).expr())
                        .minus(Derivatives.partial(flux, Coordinate.axis(axis))));
    }

    private Optional<Expr> potential(Map<Jet, Expr> slopes) {
        List<Expr> parts = slopes.entrySet().stream()
                .flatMap(slope -> new Antiderivative(slope.getKey(), survey).of(slope.getValue()).stream())
                .toList();
        return Stream.of(Expr.sum(parts), Antiderivative.alongRay(slopes))
                .filter(flux -> IntStream.range(0, equations.size())
                        .mapToObj(Jet::of)
                        .allMatch(jet -> {
                            Expr wanted = slopes.getOrDefault(jet, Expr.ZERO);
                            // Data at rest would hide a term, so the values are moved off them.
                            Expr misfit = Graphs.substitute(
                                    Derivatives.partial(flux, jet)
                                            .minus(wanted)
                                            .abs()
                                            .minus(wanted.abs().times(1e-6)),
                                    Jet.class,
                                    value -> value.expr().plus(Expr.of(0.01 * survey.scale(value.component()))));
                            return masses.get(jet.component()).is(0)
                                    || survey.values(misfit).getMax() <= 0;
                        }))
                .findFirst();
    }

    /** A divergence in a component's equation, where it has this factor, with its transport captured. */
    public Divergence captured(int component, Expr outer, Divergence term) {
        Transport transport = transports.get(term.axis());
        Expr flux = transport.withoutSlopes(term.flux());
        if (transport.groupOf(component).isEmpty() || Calculus.jets(flux).isEmpty()) {
            return term;
        }
        List<Integer> group = transport.groupOf(component).orElseThrow();
        Expr mass = masses.get(component);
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
    public List<Expr> paces() {
        return IntStream.range(0, equations.size())
                .mapToObj(c -> {
                    if (masses.get(c).is(0)) {
                        return Expr.ZERO;
                    }
                    List<Expr> terms = new ArrayList<>(List.of(Derivatives.partial(source(c), Jet.of(c))
                            .over(masses.get(c))
                            .abs()
                            .map(Op.FINITE)));
                    for (Transport transport : transports) {
                        Expr perCell = perCell(transport.axis);
                        terms.add(transport
                                .withoutSlopes(diffusivity(c, transport.axis))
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
        Axis along = survey.grid.axis(axis);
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
