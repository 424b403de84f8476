package org.molten.discretizations.analysis;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.grid.Side;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Known;
import org.molten.discretizations.problem.Unknowns;
import org.molten.discretizations.problem.Written;
import org.molten.kernels.Box;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;

/** The coefficients of the equations' derivatives near the boundary, at the initial values. */
public final class PrincipalPart {

    private final Sampler sampler;
    private final Grid grid;
    private final List<Expr> equations;
    private final List<List<Jet>> jets;
    private final Map<List<Integer>, Integer> highest = new HashMap<>();

    public PrincipalPart(Sampler sampler, List<Expr> equations) {
        this.sampler = sampler;
        grid = sampler.grid();
        this.equations = equations.stream().map(Calculus::expand).toList();
        this.jets = equations.stream().map(Calculus::jets).toList();
        jets.stream()
                .flatMap(List::stream)
                .forEach(jet -> IntStream.range(0, Box.AXES)
                        .forEach(axis -> highest.merge(List.of(jet.component(), axis), jet.order(axis), Math::max)));
    }

    /** A stored quantity counts for its owner's time derivative, unless it has become that one's equation. */
    public static PrincipalPart of(Sampler sampler, Written problem) {
        Unknowns unknowns = problem.unknowns();
        return new PrincipalPart(
                sampler,
                IntStream.range(0, unknowns.components())
                        .mapToObj(c -> c < unknowns.named()
                                ? unknowns.byChainRule(problem.equations().get(c))
                                : problem.equations().get(c))
                        .toList());
    }

    public Sampler sampler() {
        return sampler;
    }

    public Grid grid() {
        return grid;
    }

    public List<Jet> jets(int equation) {
        return jets.get(equation);
    }

    public int components() {
        return equations.size();
    }

    public boolean hasRate(int equation) {
        return jets(equation).stream().anyMatch(Jet::rate);
    }

    /** The highest derivative along an axis in an equation. */
    public int highest(int equation, int axis) {
        return jets(equation).stream().mapToInt(jet -> jet.order(axis)).max().orElse(0);
    }

    /** The highest derivative of a component along an axis. */
    public int order(int component, int axis) {
        return highest.getOrDefault(List.of(component, axis), 0);
    }

    /** The highest derivative of a component along an axis, in one equation. */
    public int order(int equation, int component, int axis) {
        return jets(equation).stream()
                .filter(jet -> jet.component() == component)
                .mapToInt(jet -> jet.order(axis))
                .max()
                .orElse(0);
    }

    /** Points spread along a side and over the run, {@code depth} nodes inside. */
    public List<Sampler.Point> points(Side side, int depth) {
        Box layer = side.layer(grid, depth);
        Set<Sampler.Point> points = new LinkedHashSet<>();
        for (double share : new double[] {0.03, 0.21, 0.43, 0.62, 0.79, 0.97}) {
            // On a face, the two indices take unlike shares, so that the points do not all lie on a diagonal.
            int node =
                    sampler.node(layer, axis -> axis == 2 || (axis == 1 && side.axis() == 2) ? 7 * share % 1 : share);
            for (double elapsed : new double[] {0, 0.19, 0.41, 0.67, 0.93}) {
                points.add(new Sampler.Point(
                        node, sampler.run().low() + elapsed * sampler.run().width()));
            }
        }
        return List.copyOf(points);
    }

    public double coefficient(int equation, Jet jet, Sampler.Point point) {
        return coefficient(equation, jet).applyAsDouble(point);
    }

    public ToDoubleFunction<Sampler.Point> coefficient(int equation, Jet jet) {
        return sampler.coefficient(equations.get(equation), jet);
    }

    public double value(Expr expr, Sampler.Point point) {
        return sampler.function(expr).applyAsDouble(point);
    }

    public boolean isConstant(int equation, Jet jet) {
        return (jet.isValue() && hasRate(equation))
                || Derivatives.partial(equations.get(equation), jet).isConstant();
    }

    /** Whether a coefficient can change with the solution, so that its initial value proves nothing. */
    public boolean isNonlinear(int equation, Jet jet) {
        return Known.maskOf(Derivatives.partial(equations.get(equation), jet)) >= Coordinate.SOLUTION;
    }

    /** A rate of decay that the fastest mode has at least, all through the run, from derivatives with known coefficients. */
    public double leastStiffness() {
        double least = 0;
        for (int e = 0; e < components(); e++) {
            for (int axis = 0; axis < grid.dimensions(); axis++) {
                Jet leading = Jet.of(e).along(axis, order(e, e, axis));
                if (leading.order() >= 2 && !isNonlinear(e, leading) && !isNonlinear(e, Jet.rateOf(e))) {
                    Axis along = grid.axis(axis);
                    double perCoefficient = Math.pow(2 * along.faces().length / along.length(), leading.order());
                    int equation = e;
                    least = Math.max(
                            least,
                            points(Side.of(axis, 0), along.size() / 2).stream()
                                    .mapToDouble(point -> perCoefficient
                                            * Math.abs(coefficient(equation, leading, point)
                                                    / coefficient(equation, Jet.rateOf(equation), point)))
                                    .min()
                                    .orElse(0));
                }
            }
        }
        return least;
    }

    /** Whether an equation can be imposed on a side: it is finite there, and keeps its time derivative. Not so at the axis of a pipe. */
    public boolean holdsOn(Side side, int equation) {
        ToDoubleFunction<Sampler.Point> residual = sampler.function(equations.get(equation));
        Box layer = side.layer(grid, 0);
        Stream<Sampler.Point> corners = IntStream.range(0, 1 << Box.AXES)
                .mapToObj(corner -> new Sampler.Point(
                        grid.layout()
                                .index(Layout.eachAxis(
                                        axis -> (corner >> axis & 1) == 0 ? layer.from(axis) : layer.to(axis) - 1)),
                        sampler.run().high()));
        ToDoubleFunction<Sampler.Point> mass = coefficient(equation, Jet.rateOf(equation));
        return Stream.concat(points(side, 0).stream(), corners)
                .allMatch(point -> Double.isFinite(residual.applyAsDouble(point))
                        && (mass.applyAsDouble(point) != 0 || mass.applyAsDouble(inside(side, point)) == 0));
    }

    /** Whether an expression is negligible on a side, beside its value one node inside. */
    public boolean vanishesOn(Side side, Expr expr) {
        ToDoubleFunction<Sampler.Point> function = sampler.function(expr);
        return points(side, 0).stream()
                .allMatch(point -> Math.abs(function.applyAsDouble(point))
                        <= 1e-10 * Math.abs(function.applyAsDouble(inside(side, point))));
    }

    /** Whether bounds show that an expression is nowhere zero during the run, for values like the initial ones. */
    public boolean isNonzero(Expr expr) {
        return !sampler.bounds(expr).contains(0);
    }

    public boolean isNonzeroOn(Side side, Expr expr) {
        return isNonzero(side.restrict(expr, grid));
    }

    /** The point one node further inside. */
    public Sampler.Point inside(Side side, Sampler.Point point) {
        return new Sampler.Point(point.node() + side.inwardStep(grid.layout()), point.t());
    }
}
