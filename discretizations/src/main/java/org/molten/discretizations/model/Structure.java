package org.molten.discretizations.model;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Differencing;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Known;
import org.molten.discretizations.language.Measure;
import org.molten.discretizations.problem.Condition;
import org.molten.discretizations.problem.Linearity;
import org.molten.discretizations.problem.Terms;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/**
 * What solvers may know of a model without reading its equations.
 *
 * @param nonlocal a row reads the whole grid, through an integral or a value at a point
 * @param jacobian what the Jacobian changes with
 * @param semilinear it changes only through reactions, which are terms with no derivative
 * @param diffusive each equation has a second derivative of its own component, which damps short waves
 * @param lumpedMass each row reads time derivatives only at its own node
 * @param translationInvariant in 1D, the Jacobian's rows are the same at every node away from the ends
 * @param rates for each component, how its rows read time derivatives
 * @param jets the derivatives that occur
 * @param jumps for each axis, whether the equations' data jump along it
 */
public record Structure(
        boolean nonlocal,
        Dependence jacobian,
        boolean semilinear,
        boolean diffusive,
        boolean lumpedMass,
        boolean translationInvariant,
        boolean shocks,
        List<Rates> rates,
        List<Jet> jets,
        List<Boolean> jumps) {
    /** Each may also change with what those before it do. */
    public enum Dependence {
        NOTHING,
        TIME,
        SOLUTION,
        RATES
    }

    /** An equation is {@code explicit} if it gives its own time derivative with no solve. Rows have their {@code ownOnly} if they read no other entry's. */
    public record Rates(boolean explicit, boolean ownOnly) {}

    public static Structure of(
            Grid grid,
            List<Expr> equations,
            List<Condition> conditions,
            List<Differencing> rules,
            List<Boolean> jumps) {
        List<Expr> ofConditions = conditions.stream().map(Condition::residual).toList();
        List<Expr> rows =
                Stream.concat(equations.stream(), ofConditions.stream()).toList();
        List<Jet> jets = Graphs.symbols(rows.stream().map(Calculus::expand).toList(), Jet.class);
        Dependence jacobian = Linearity.symbols(rows).stream()
                .map(Structure::dependence)
                .max(Comparator.naturalOrder())
                .orElse(Dependence.NOTHING);
        return new Structure(
                !Measure.in(rows).isEmpty(),
                jacobian,
                jacobian == Dependence.NOTHING
                        || Linearity.areConstant(
                                Stream.concat(equations.stream().map(Terms::withoutReactions), ofConditions.stream())
                                        .toList()),
                IntStream.range(0, equations.size())
                        .allMatch(c -> Calculus.jets(equations.get(c)).stream()
                                .anyMatch(jet -> jet.component() == c && jet.order() == 2)),
                jets.stream().noneMatch(jet -> jet.rate() && jet.order() > 0)
                        && rows.stream().noneMatch(Structure::hasInnerRates)
                        && conditions.stream()
                                .allMatch(condition -> condition.depth() == 0
                                        || ratesIn(condition.residual()).isEmpty()),
                grid.dimensions() == 1
                        && grid.axis(0).spacing() == Axis.Spacing.UNIFORM
                        && !rules.get(0).hasCuts()
                        && grid.axis(0).pole() == 0
                        && Linearity.symbols(equations).stream().allMatch(Coordinate.T::equals),
                rules.stream().anyMatch(rule -> rule.closure() == Differencing.Closure.CAPTURING),
                IntStream.range(0, equations.size())
                        .mapToObj(c -> rates(Jet.rateOf(c), equations.get(c), conditions))
                        .toList(),
                jets,
                jumps);
    }

    /** A system y' = f(t, y) of which nothing else is known. */
    public static Structure opaque(int size) {
        return new Structure(
                false,
                Dependence.SOLUTION,
                false,
                false,
                true,
                false,
                false,
                Collections.nCopies(size, new Rates(true, true)),
                List.of(),
                List.of());
    }

    /** A divergence hides its jets, so any leaf but a plain jet may be a rate. */
    private static Dependence dependence(Object symbol) {
        if (symbol instanceof Known known) {
            return (known.mask() & Coordinate.T.mask()) == 0 ? Dependence.NOTHING : Dependence.TIME;
        }
        return symbol instanceof Jet jet && !jet.rate() ? Dependence.SOLUTION : Dependence.RATES;
    }

    private static Rates rates(Jet own, Expr equation, List<Condition> conditions) {
        List<Jet> rates = ratesIn(equation);
        return new Rates(
                rates.equals(List.of(own)) && !hasInnerRates(equation),
                rates.stream().allMatch(own::equals)
                        && !hasInnerRates(equation)
                        && conditions.stream()
                                .filter(condition -> condition.component() == own.component())
                                .allMatch(condition -> ratesIn(condition.residual()).stream()
                                        .allMatch(jet -> jet.equals(own) && condition.depth() == 0)));
    }

    /** A time derivative in a flux or an integral is read at other nodes too. */
    private static boolean hasInnerRates(Expr row) {
        return Calculus.withInner(List.of(row)).stream()
                .skip(1)
                .anyMatch(inner -> !ratesIn(inner).isEmpty());
    }

    private static List<Jet> ratesIn(Expr residual) {
        return Calculus.jets(residual).stream().filter(Jet::rate).toList();
    }

    /** Whether the problem is linear, with coefficients that do not change in time. */
    public boolean constantJacobian() {
        return jacobian == Dependence.NOTHING;
    }

    /** The highest derivative in space. */
    public int order() {
        return jets.stream().mapToInt(Jet::order).max().orElse(0);
    }
}
