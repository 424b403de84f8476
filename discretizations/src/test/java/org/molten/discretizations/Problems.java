package org.molten.discretizations;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.molten.discretizations.analysis.Sampler;
import org.molten.discretizations.analysis.Survey;
import org.molten.discretizations.choice.Choices;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Side;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Geometry;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Position;
import org.molten.discretizations.language.Scope;
import org.molten.discretizations.language.Text;
import org.molten.discretizations.language.Value;
import org.molten.discretizations.passes.Discretisation;
import org.molten.discretizations.passes.Pipeline;
import org.molten.discretizations.problem.Entry;
import org.molten.discretizations.problem.Unknowns;
import org.molten.discretizations.problem.Written;
import org.molten.kernels.expr.Evaluator;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Interval;

/** Small problems on the unit interval, written without a problem file. */
public final class Problems {
    private static final Position PLACE = Position.of("test");

    private Problems() {}

    public static Scope scope() {
        Scope scope = new Scope(Geometry.cartesian(1), false, List.of("u", "v"));
        Side.upTo(1).forEach(scope::add);
        return scope;
    }

    public static Expr expr(String text) {
        return scope().expression(new Text(text, PLACE)).re();
    }

    private static Value residual(String text) {
        List<Value> sides = scope().sides(new Text(text, PLACE));
        return sides.get(0).minus(sides.get(1));
    }

    /** Equations, starts and each side's conditions are separated by semicolons. */
    public static Written written(String equations, String starts, String left, String right) {
        Function<String, Stream<String>> items =
                list -> Stream.of(list.split(";")).filter(item -> !item.isBlank());
        Function<String, List<Entry>> entries = list -> items.apply(list)
                .map(item -> new Entry(residual(item), new Text(item, PLACE)))
                .toList();
        List<Expr> residuals =
                items.apply(equations).map(item -> residual(item).re()).toList();
        return new Written(
                new Unknowns(List.of("u", "v").subList(0, residuals.size()), false),
                residuals,
                Map.of(Side.LEFT, entries.apply(left), Side.RIGHT, entries.apply(right)),
                items.apply(starts).map(Problems::expr).toList(),
                Collections.nCopies(residuals.size(), PLACE),
                PLACE);
    }

    /** Its initial values on 50 cells, for a run to t = 1. */
    public static Sampler sampler(Written problem) {
        Grid grid = new Grid(List.of(Axis.uniform(0, 1, 50, false)));
        double[] state = new double[problem.starts().size() * grid.size()];
        for (int c = 0; c < problem.starts().size(); c++) {
            grid.sample(problem.starts().get(c), 0, state, c * grid.size());
        }
        return new Sampler(grid, state, new Interval(0, 1));
    }

    public static Survey survey(Written problem) {
        return new Survey(sampler(problem), problem);
    }

    public static Discretisation discretised(Written problem) {
        return Pipeline.run(problem, List.of(), sampler(problem), Choices.NONE);
    }

    /** The value at x = 0.3, where u, v and their slopes are 2, 3, 5 and 7, and any other derivative is 11. */
    public static double value(Expr expr) {
        return new Evaluator(Calculus.expand(expr))
                .at(symbol -> symbol instanceof Jet jet
                        ? jet.rate() || jet.order() > 1
                                ? 11
                                : new double[] {2, 3, 5, 7}[2 * jet.order() + jet.component()]
                        : symbol instanceof Coordinate ? 0.3 : 0);
    }
}
