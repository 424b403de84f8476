package org.molten.discretizations.model;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Stored;
import org.molten.kernels.Box;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/** Gives the equations of a steady problem time derivatives that lead towards the solution, with their slowest modes at a rate of about 1. */
final class PseudoTime {
    private PseudoTime() {}

    /** What is linear is solved outright, and gets none. Any time derivative that was written counts as 0. */
    static List<Expr> of(Formulation.Written written, Grid grid, double[] guess) {
        List<Expr> steady = written.equations().stream().map(PseudoTime::atRest).toList();
        List<Expr> conditions = written.entries().values().stream()
                .flatMap(List::stream)
                .flatMap(entry -> entry.residual().parts(true).stream())
                .map(PseudoTime::atRest)
                .toList();
        requireLevels(
                written,
                Stream.concat(steady.stream(), conditions.stream())
                        .map(grid::localised)
                        .toList());
        double[] ones = new double[guess.length];
        Arrays.fill(ones, 1);
        List<PrincipalPart> parts = Stream.of(guess, ones)
                .map(values -> new PrincipalPart(grid, steady, values, 0, 1))
                .toList();
        return IntStream.range(0, steady.size())
                .mapToObj(c -> Slopes.areConstant(conditions) && Slopes.areConstant(List.of(steady.get(c)))
                        ? steady.get(c)
                        : steady.get(c)
                                .plus(Jet.rateOf(c)
                                        .expr()
                                        .times(parts.stream()
                                                .mapToDouble(part -> mass(part, c))
                                                .filter(mass -> mass != 0 && Double.isFinite(mass))
                                                .findFirst()
                                                .orElse(0))))
                .toList();
    }

    private static Expr atRest(Expr equation) {
        return Calculus.everywhere(
                Graphs.substitute(equation, Stored.class, stored -> Expr.ZERO),
                Jet.class,
                jet -> jet.rate() ? Expr.ZERO : jet.expr());
    }

    private static void requireLevels(Formulation.Written written, List<Expr> residuals) {
        List<Jet> jets = Graphs.symbols(residuals, Jet.class);
        for (int c = 0; c < written.equations().size(); c++) {
            if (!jets.contains(Jet.of(c))) {
                String name = written.unknowns().nameOf(c);
                throw written.places()
                        .get(c)
                        .error("this problem has no unique steady state: only derivatives of " + name
                                + " appear, so any constant could be added to it, and if its"
                                + " sources do not cancel there is none at all; give " + name
                                + " a value on a side, or add t = [start, end] to [domain]");
            }
        }
    }

    /** The coefficient of the highest derivative of the equation's own component, with the sign that damps. An odd one gets no mass. */
    private static double mass(PrincipalPart part, int component) {
        Grid grid = part.grid();
        PrincipalPart.Point middle = new PrincipalPart.Point(
                grid.layout().index(Layout.eachAxis(axis -> grid.axis(axis).size() / 2)), 0);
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
