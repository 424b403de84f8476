package org.molten.discretizations.passes;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.analysis.PrincipalPart;
import org.molten.discretizations.analysis.Sampler;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Stored;
import org.molten.discretizations.problem.Linearity;
import org.molten.discretizations.problem.Written;
import org.molten.kernels.Box;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Interval;

/** Gives the equations of a steady problem time derivatives that lead towards the solution, with their slowest modes at a rate of about 1. */
final class PseudoTime {
    private PseudoTime() {}

    /** What is linear is solved outright, and gets none. Any time derivative that was written counts as 0. */
    static Written apply(Written written, Grid grid, double[] guess) {
        List<Expr> steady = written.equations().stream().map(PseudoTime::atRest).toList();
        List<Expr> conditions =
                written.conditions().stream().map(PseudoTime::atRest).toList();
        requireLevels(
                written,
                Stream.concat(steady.stream(), conditions.stream())
                        .map(grid::localised)
                        .toList());
        double[] ones = new double[guess.length];
        Arrays.fill(ones, 1);
        List<PrincipalPart> parts = Stream.of(guess, ones)
                .map(values -> new PrincipalPart(new Sampler(grid, values, new Interval(0, 1)), steady))
                .toList();
        return written.with(
                written.unknowns(),
                IntStream.range(0, steady.size())
                        .mapToObj(c ->
                                Linearity.areConstant(conditions) && Linearity.areConstant(List.of(steady.get(c)))
                                        ? steady.get(c)
                                        : steady.get(c)
                                                .plus(Jet.rateOf(c)
                                                        .expr()
                                                        .times(parts.stream()
                                                                .mapToDouble(part -> mass(part, c))
                                                                .filter(mass -> mass != 0 && Double.isFinite(mass))
                                                                .findFirst()
                                                                .orElse(0))))
                        .toList());
    }

    private static Expr atRest(Expr equation) {
        return Calculus.everywhere(
                Graphs.substitute(equation, Stored.class, stored -> Expr.ZERO),
                Jet.class,
                jet -> jet.rate() ? Expr.ZERO : jet.expr());
    }

    private static void requireLevels(Written written, List<Expr> residuals) {
        List<Jet> jets = Graphs.symbols(residuals, Jet.class);
        for (int c = 0; c < written.equations().size(); c++) {
            if (!jets.contains(Jet.of(c))) {
                String name = written.unknowns().nameOf(c);
                throw written.error(
                        c,
                        "this problem has no unique steady state: only derivatives of " + name
                                + " appear, so any constant could be added to it, and if its"
                                + " sources do not cancel there is none at all; give " + name
                                + " a value on a side, or add t = [start, end] to [domain]");
            }
        }
    }

    /** The coefficient of the highest derivative of the equation's own component, with the sign that damps. An odd one gets no mass. */
    private static double mass(PrincipalPart part, int component) {
        Grid grid = part.grid();
        Sampler.Point middle = new Sampler.Point(part.sampler().node(grid.box(), axis -> 0.5), 0);
        int axis = IntStream.range(0, Box.AXES)
                .boxed()
                .max(Comparator.comparingInt(each -> part.order(component, component, each)))
                .orElseThrow();
        int order = part.order(component, component, axis);
        return order % 2 == 1
                ? 0
                : part.coefficient(component, Jet.of(component).along(axis, order), middle)
                        * (order == 2 ? -1 : 1)
                        * Math.pow(Math.PI / grid.axis(axis).length(), order);
    }
}
