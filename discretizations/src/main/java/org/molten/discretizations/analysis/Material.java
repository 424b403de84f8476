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
import org.molten.discretizations.language.Known;
import org.molten.discretizations.language.Stored;
import org.molten.discretizations.problem.Linearity;
import org.molten.discretizations.problem.Terms;
import org.molten.discretizations.problem.Written;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Evaluator;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Interval;
import org.molten.kernels.expr.Product;

/**
 * How what an unknown stores and conducts changes with its own value.
 *
 * @param hasCapacity its equation has a term C(u)·u_t
 * @param steepCapacity that C is steep
 * @param steepStore so is the slope of an H in dt(H)
 * @param transported the equation is of first order
 * @param conductivityRatio the greatest k(u) over the least, among the values of the data; infinite if it jumps or vanishes
 * @param held a source varies in space, and the initial values span most of the data's range with no jump, in steps that resolve any capacity
 */
public record Material(
        String unknown,
        boolean hasCapacity,
        boolean steepCapacity,
        boolean steepStore,
        boolean transported,
        double conductivityRatio,
        boolean held) {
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
        List<Expr> stores = Graphs.symbols(equation, Stored.class).stream()
                .map(stored -> Derivatives.partial(stored.quantity(), value))
                .toList();
        Predicate<Expr> steep =
                each -> isSteep(each, value, survey, survey.scale(component) / 10, -10 * REACH, 10 * REACH);
        double ratio = Graphs.symbols(problem.equations(), Divergence.class).stream()
                .map(term -> conductivity(term, component))
                .filter(factor -> !factor.isNumber())
                .mapToDouble(factor -> ratio(factor.expr(), survey))
                .reduce(1, Math::max);
        List<Expr> capacities = Stream.concat(
                        stores.stream(), Stream.of(capacity).filter(unused -> varies))
                .toList();
        return new Material(
                problem.unknowns().nameOf(component),
                varies,
                varies && steep.test(capacity),
                stores.stream().anyMatch(steep),
                Calculus.jets(equation).stream().mapToInt(Jet::order).max().orElse(0) == 1,
                ratio,
                (ratio > 1 || !capacities.isEmpty()) && isHeld(value, Terms.sources(equation), capacities, survey));
    }

    private static boolean isHeld(Jet value, Expr source, List<Expr> capacities, Survey survey) {
        double range = survey.range(value.component()).width();
        double step = survey.largestStep(value.component());
        return Known.maskOf(source) % Coordinate.T.mask() != 0
                && step > 0
                && 2 * survey.sampler().field(value.component()).range().width() >= range
                && !survey.jumps(value.component())
                && capacities.stream()
                        .noneMatch(each ->
                                isSteep(each, value, survey, step, 0, (int) Math.min(100 * REACH, 2 * range / step)));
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

    /** Whether it changes by that factor within a window of values, which starts from {@code first} to {@code count} half windows above the least value. */
    private static boolean isSteep(Expr capacity, Jet value, Survey survey, double window, int first, int count) {
        Interval range = survey.range(value.component());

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
                .anyMatch(part -> IntStream.range(first, count)
                        .mapToDouble(k -> range.low() + k * window / 2)
                        .filter(from -> from >= 0 || range.low() < 0)
                        .mapToObj(from -> part.over(unused -> new Interval(from, from + window)))
                        .anyMatch(bounds -> Double.isFinite(bounds.width())
                                && STEEP * bounds.width() > (STEEP - 1) * bounds.magnitude()));
    }
}
