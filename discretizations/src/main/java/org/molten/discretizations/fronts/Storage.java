package org.molten.discretizations.fronts;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Stored;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Evaluator;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Interval;

/**
 * Gives each stored quantity θ(u) a component w of its own, with the equation w = θ(u). The steps then difference w, so
 * no latent heat can be stepped over. A term C(u)·u_t with a steep C is one too, with the integral of C as its θ.
 */
public final class Storage {
    /** A capacity is steep if it changes by this factor within a tenth of the scale of the data. */
    private static final double STEEP = 3;
    /** A source may take the solution this many scales beyond the data. */
    private static final int REACH = 30;

    private final Survey survey;
    private final int named;
    private final List<Expr> equations = new ArrayList<>();
    private final List<Expr> quantities = new ArrayList<>();
    private final List<Integer> owners = new ArrayList<>();
    private boolean steep;

    /** With {@code smooth}, the solution is known to need no integrated capacity. */
    public Storage(List<Expr> written, Survey survey, BooleanSupplier smooth) {
        this.survey = survey;
        named = written.size();
        for (int c = 0; c < named; c++) {
            int owner = c;
            equations.add(Graphs.substitute(
                    integrated(written.get(c), c, smooth), Stored.class, stored -> hide(stored.quantity(), owner)));
        }
    }

    private Expr integrated(Expr equation, int component, BooleanSupplier smooth) {
        Jet rate = Jet.rateOf(component);
        Jet value = Jet.of(component);
        Expr capacity = Derivatives.partial(equation, rate);
        if (survey.grid.dimensions() == 0
                || !Calculus.jets(capacity).equals(List.of(value))
                || Graphs.contains(capacity, Coordinate.T.expr())) {
            return equation;
        }
        // With no diffusion, the speed of a shock depends on what is conserved.
        boolean transported =
                Calculus.jets(equation).stream().mapToInt(Jet::order).max().orElse(0) == 1;
        if ((!transported && !isSteep(capacity, value)) || smooth.getAsBoolean()) {
            return equation;
        }
        return new Antiderivative(value, survey)
                .of(capacity)
                .map(quantity -> {
                    steep = true;
                    return Graphs.replace(equation, Map.of(rate.expr(), Expr.ZERO))
                            .plus(Expr.leaf(new Stored(quantity)));
                })
                .orElse(equation);
    }

    private boolean isSteep(Expr capacity, Jet value) {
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
                .filter(node -> alone.test(node) && Double.isInfinite(new Antiderivative(value, survey).degree(node)))
                .map(Evaluator::new)
                .anyMatch(part -> IntStream.range(-10 * REACH, 10 * REACH)
                        .mapToDouble(k -> range.low() + k * window / 2)
                        .filter(from -> from >= 0 || range.low() < 0)
                        .mapToObj(from -> part.over(unused -> new Interval(from, from + window)))
                        .anyMatch(bounds -> Double.isFinite(bounds.width())
                                && STEEP * bounds.width() > (STEEP - 1) * bounds.magnitude()));
    }

    /** The new component is scaled to vary about as much as its owner, so that the same tolerance suits it. */
    private Expr hide(Expr quantity, int owner) {
        Expr capacity = Derivatives.partial(quantity, Jet.of(owner));
        steep |= isSteep(capacity, Jet.of(owner));
        DoubleSummaryStatistics values = survey.values(quantity);
        double secant =
                (values.getMax() - values.getMin()) / survey.range(owner).width();
        double typical = DoubleStream.of(secant, survey.values(capacity.abs()).getAverage(), 1)
                .filter(size -> size > 0 && Double.isFinite(size))
                .findFirst()
                .orElseThrow();
        quantities.add(quantity.times(1 / typical));
        owners.add(owner);
        return Jet.rateOf(named + owners.size() - 1).expr().times(typical);
    }

    /** Whether a capacity is steep, so that the solution has fronts. */
    public boolean isSteep() {
        return steep;
    }

    public List<Integer> owners() {
        return owners;
    }

    /** The named components' equations, and then those that define the others. */
    public List<Expr> equations() {
        List<Expr> all = new ArrayList<>(equations);
        quantities.forEach(quantity -> all.add(Jet.of(all.size()).expr().minus(quantity)));
        return all;
    }

    /** An equation with the rates of stored quantities written out by the chain rule. */
    public Expr byChainRule(Expr equation) {
        return Graphs.substitute(
                equation,
                Jet.class,
                jet -> jet.rate() && jet.component() >= named
                        ? new Stored(quantities.get(jet.component() - named)).rate()
                        : jet.expr());
    }

    /** The values of the named components, followed by what they store. A derivative in a quantity counts as zero. */
    public double[] complete(double[] state, double t) {
        int size = survey.grid.block().length();
        double[] whole = quantities.isEmpty() ? state : Arrays.copyOf(state, (named + quantities.size()) * size);
        for (int k = 0; k < quantities.size(); k++) {
            ToDoubleFunction<Survey.State> quantity = survey.function(quantities.get(k));
            double[] values = new double[named];
            for (int node = 0; node < size; node++) {
                int at = node;
                Arrays.setAll(values, c -> state[c * size + at]);
                whole[(named + k) * size + node] =
                        quantity.applyAsDouble(new Survey.State(survey.grid.indexAt(node), t, values));
            }
        }
        return whole;
    }

    /** What each further component equals. */
    public List<Expr> quantities() {
        return quantities;
    }
}
