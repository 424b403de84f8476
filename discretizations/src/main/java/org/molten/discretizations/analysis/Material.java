package org.molten.discretizations.analysis;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Divergence;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Stored;
import org.molten.discretizations.problem.Linearity;
import org.molten.discretizations.problem.Written;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Evaluator;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Interval;
import org.molten.kernels.expr.Product;

/**
 * How what an unknown stores and conducts changes with its own value. It {@code hasCapacity} if it has a term C(u)·u_t, and a store is a term dt(H). It is {@code transported}
 * if the equation is of first order. {@code conductivityRatio} is the greatest over the least, among the values of the data, and infinite if it jumps or vanishes.
 */
public record Material(
        String unknown,
        boolean hasCapacity,
        boolean steepCapacity,
        boolean steepStore,
        boolean transported,
        double conductivityRatio) {
    /** A capacity is steep if it changes by this factor within a tenth of the scale of the data. */
    private static final double STEEP = 3;

    /** A source may take the solution this many scales beyond the data. */
    private static final int REACH = 30;

    public static Material of(int component, Written problem, Survey survey) {
        Expr equation = problem.equations().get(component);
        Jet value = Jet.of(component);
        Expr capacity = Derivatives.partial(equation, Jet.rateOf(component));
        boolean varies =
                Calculus.jets(capacity).equals(List.of(value)) && !Graphs.contains(capacity, Coordinate.T.expr());
        return new Material(
                problem.unknowns().nameOf(component),
                varies,
                varies && isSteep(capacity, value, survey),
                Graphs.symbols(equation, Stored.class).stream()
                        .anyMatch(stored -> isSteep(Derivatives.partial(stored.quantity(), value), value, survey)),
                Calculus.jets(equation).stream().mapToInt(Jet::order).max().orElse(0) == 1,
                Graphs.symbols(problem.equations(), Divergence.class).stream()
                        .map(term -> conductivity(term, component))
                        .filter(factor -> !factor.isNumber())
                        .mapToDouble(factor -> ratio(factor.expr(), survey))
                        .reduce(1, Math::max));
    }

    /** In a flux that is linear in a component's slope, the factors of that slope which depend on the component alone. */
    public static Product conductivity(Divergence term, int component) {
        Jet slope = Jet.of(component).along(term.axis(), 1);
        return Product.of(Derivatives.isLinear(term.flux(), slope) ? Derivatives.partial(term.flux(), slope) : Expr.ONE)
                .part(factor -> Graphs.symbols(factor, Object.class).equals(List.of(Jet.of(component))));
    }

    private static double ratio(Expr conductivity, Survey survey) {
        DoubleSummaryStatistics sizes = survey.values(conductivity.abs());
        return sizes.getMin() == 0
                        || Graphs.nodes(List.of(conductivity)).stream()
                                .anyMatch(node -> node.op().isStep())
                ? Double.POSITIVE_INFINITY
                : sizes.getMax() / sizes.getMin();
    }

    private static boolean isSteep(Expr capacity, Jet value, Survey survey) {
        Interval range = survey.range(value.component());
        double window = survey.scale(value.component()) / 10;
        List<Expr> nodes = Graphs.nodes(List.of(capacity));
        if (nodes.stream().anyMatch(node -> node.op().isStep() && Graphs.contains(node, value.expr()))) {
            return true;
        }
        // Each largest part in the value alone is judged, so that a change from place to place does not count.
        Predicate<Expr> alone = node -> Graphs.symbols(node, Object.class).equals(List.of(value));
        return Stream.concat(
                        Stream.of(capacity),
                        nodes.stream().filter(alone.negate()).flatMap(node -> node.operands().stream()))
                .filter(node -> alone.test(node) && Double.isInfinite(Linearity.degree(node, value)))
                .map(Evaluator::new)
                .anyMatch(part -> IntStream.range(-10 * REACH, 10 * REACH)
                        .mapToDouble(k -> range.low() + k * window / 2)
                        .filter(from -> from >= 0 || range.low() < 0)
                        .mapToObj(from -> part.over(unused -> new Interval(from, from + window)))
                        .anyMatch(bounds -> Double.isFinite(bounds.width())
                                && STEEP * bounds.width() > (STEEP - 1) * bounds.magnitude()));
    }
}
