package org.molten.discretizations.model;

import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.grid.Stencil;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Jet;

/**
 * The nearest operator of the form u_t + Lx·u + Ly·u to each equation of a 2D model, at the initial values: the
 * coefficients of Lx are averaged over y, and the other way round. It is exact for a separable linear equation.
 */
public final class SeparablePart {
    private static final int LINES = 7;
    private static final int MOST_NODES = 1025;

    private final Model model;
    private final PrincipalPart part;
    private final double t;

    public SeparablePart(Model model, double[] initial, double t) {
        this.model = model;
        this.t = t;
        part = new PrincipalPart(model.grid(), model.residuals(), initial, t, t);
    }

    /** Why the model has no such part, if it has none. */
    public static Optional<String> obstacle(Model model) {
        Grid grid = model.grid();
        boolean suitable = grid.dimensions() == 2
                && grid.axes().stream().noneMatch(axis -> axis.periodic() || axis.size() > MOST_NODES);
        for (int c = 0; suitable && c < model.components(); c++) {
            Jet own = Jet.of(c);
            List<Jet> jets = Calculus.jets(model.equations().get(c));
            suitable = jets.containsAll(List.of(own.along(0, 2), own.along(1, 2)))
                    && jets.stream().allMatch(jet -> jet.order() <= (jet.component() == own.component() ? 2 : 1))
                    && model.conditions().stream()
                                    .filter(condition ->
                                            condition.component() == own.component() && condition.depth() == 0)
                                    .count()
                            == 4;
        }
        return suitable && model.conditions().size() == 4 * model.components()
                ? Optional.empty()
                : Optional.of(
                        "the tensor solver needs a 2D grid with no periodic axis and at most " + MOST_NODES
                                + " nodes along each, and equations that each diffuse their own unknown, with one condition on each side");
    }

    public boolean hasRate(int component) {
        return part.jets(component).contains(Jet.rateOf(component));
    }

    /** What divides an equation so that u_t has the coefficient 1, at every node. */
    public double[] divisors(int component) {
        IntToDoubleFunction mass = coefficient(component, Jet.rateOf(component));
        return IntStream.range(0, model.grid().size())
                .mapToDouble(mass)
                .map(m -> m != 0 && Double.isFinite(m) ? m : 1)
                .toArray();
    }

    private IntToDoubleFunction coefficient(int residual, Jet jet) {
        ToDoubleFunction<PrincipalPart.Point> function = part.coefficient(residual, jet);
        return node -> function.applyAsDouble(new PrincipalPart.Point(node, t));
    }

    /** The matrix along an axis. Its first and last rows are the conditions. */
    public double[][] matrix(int component, int axis) {
        Grid grid = model.grid();
        int n = grid.axis(axis).size();
        double[] divisors = divisors(component);
        double[][] matrix = new double[n][n];
        for (int d = 0; d <= 2; d++) {
            Stencil stencil = new Stencil(
                    Stencil.Kind.nodal(axis, d), grid.axis(axis), model.rules().get(axis));
            Jet jet = Jet.of(component).along(axis, d);
            IntToDoubleFunction own = coefficient(component, jet);
            for (int row = 0; row < n; row++) {
                double weight;
                if (row == 0 || row == n - 1) {
                    weight = mean(coefficient(conditionOn(component, axis, row == 0), jet), axis, row);
                } else {
                    IntToDoubleFunction scaled = node -> own.applyAsDouble(node) / divisors[node];
                    // The term in u itself is in both matrices, so the one along y leaves out its mean.
                    weight = mean(scaled, axis, row) - (d == 0 && axis == 1 ? overallMean(scaled) : 0);
                }
                for (int k = 0; k < stencil.count(row); k++) {
                    matrix[row][stencil.first(row) + k] += weight * stencil.weight(row, k);
                }
            }
        }
        return matrix;
    }

    private int conditionOn(int component, int axis, boolean lower) {
        return model.components()
                + IntStream.range(0, model.conditions().size())
                        .filter(k -> {
                            Condition condition = model.conditions().get(k);
                            return condition.component() == component
                                    && condition.side().axis() == axis
                                    && (condition.side().inward() > 0) == lower;
                        })
                        .findFirst()
                        .orElseThrow();
    }

    private IntStream lines(int axis) {
        int n = model.grid().axis(axis).size();
        return IntStream.range(0, LINES).map(k -> 1 + (2 * k + 1) * (n - 2) / (2 * LINES));
    }

    private double mean(IntToDoubleFunction function, int axis, int index) {
        Layout layout = model.grid().layout();
        return lines(1 - axis)
                .map(other -> index * layout.stride(axis) + other * layout.stride(1 - axis))
                .mapToDouble(function)
                .average()
                .orElseThrow();
    }

    private double overallMean(IntToDoubleFunction function) {
        return lines(1).mapToDouble(j -> mean(function, 1, j)).average().orElseThrow();
    }
}
