package org.molten.discretizations.analysis;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Jet;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/** The first-order part of a system, along each axis. {@code masses} has the coefficient of each equation's own time derivative. */
public record Waves(List<Expr> equations, List<Expr> masses, List<Transport> transports, Survey survey) {
    /**
     * What the data say of components that travel together along an axis. {@code peclet} is the cell Péclet number, and {@code crossings} the cells that the fastest wave crosses in the run.
     * They are {@code driven} by a source or a changing condition. At a {@code steepening} of 1, characteristics meet within the run.
     */
    public record Family(
            String axis,
            double peclet,
            double crossings,
            boolean nonlinear,
            boolean jumps,
            boolean driven,
            double steepening) {}

    public static Waves of(List<Expr> equations, List<Expr> masses, Survey survey) {
        return new Waves(
                equations,
                masses,
                IntStream.range(0, survey.sampler().grid().dimensions())
                        .mapToObj(axis -> new Transport(axis, equations, masses))
                        .toList(),
                survey);
    }

    public Grid grid() {
        return survey.sampler().grid();
    }

    public List<Family> families() {
        return transports.stream()
                .flatMap(transport -> transport.groups.stream().map(group -> family(transport, group)))
                .toList();
    }

    private Family family(Transport transport, List<Integer> group) {
        Axis axis = grid().axis(transport.axis);
        double cell = axis.length() / axis.faces().length;
        double duration = survey.sampler().run().width();
        double speed = survey.values(transport.bound(group)).getMax();
        double diffusion = group.stream()
                .mapToDouble(c -> survey.values(diffusivity(c, transport.axis)).getMax())
                .reduce(0, Math::max);
        // A system's waves go both ways, so a rise steepens as a fall does.
        Stream<Expr> speeds = group.size() == 1
                ? Stream.of(transport.speed(group.get(0), group.get(0)))
                : Stream.of(transport.bound(group), transport.bound(group).negate());
        return new Family(
                grid().geometry().axes().get(transport.axis),
                diffusion > 0 ? speed * cell / diffusion : Double.POSITIVE_INFINITY,
                speed * duration / cell,
                transport.isNonlinear(group),
                group.stream().anyMatch(survey::jumps),
                survey.isDriven() || group.stream().anyMatch(c -> !source(c).is(0)),
                speeds.mapToDouble(each -> survey.steepestFall(each, transport.axis))
                                .reduce(0, Math::max)
                        * duration
                        * group.size());
    }

    /** Whether each named component evolves, by an equation of at most second order. */
    public boolean areEvolving(int named, boolean substituted) {
        return (substituted || masses.stream().limit(named).noneMatch(mass -> mass.is(0)))
                && equations.stream()
                        .flatMap(equation -> Calculus.jets(equation).stream())
                        .allMatch(jet -> jet.order() <= 2);
    }

    public Expr diffusivity(int component, int axis) {
        return Derivatives.partial(
                        Calculus.expand(equations.get(component)),
                        Jet.of(component).along(axis, 2))
                .over(masses.get(component))
                .abs();
    }

    /** What is left of an equation where the solution is uniform and steady. */
    public Expr source(int component) {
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
                .map(state -> grid().describe(state.node()));
    }

    public boolean actsAlong(int axis) {
        return axis < transports.size() && !transports.get(axis).groups.isEmpty();
    }
}
