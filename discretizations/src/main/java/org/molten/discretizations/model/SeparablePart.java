package org.molten.discretizations.model;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.molten.discretizations.analysis.PrincipalPart;
import org.molten.discretizations.analysis.Sampler;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.grid.Stencil;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Divergence;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.problem.Condition;
import org.molten.kernels.Box;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Interval;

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
    private final Map<Stencil.Kind, Stencil> stencils = new HashMap<>();

    public SeparablePart(Model model, double[] initial, double t) {
        this.model = model;
        this.t = t;
        part = new PrincipalPart(new Sampler(model.grid(), initial, Interval.of(t)), model.residuals());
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
                    && jets.stream().allMatch(jet -> jet.order() <= (jet.component() == own.component() ? 2 : 1));
        }
        return suitable
                        && model.conditions().stream()
                                .allMatch(condition -> condition.depth() == 0 && !condition.isBalance())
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
        ToDoubleFunction<Sampler.Point> function = part.coefficient(residual, jet);
        return node -> function.applyAsDouble(new Sampler.Point(node, t));
    }

    /** The matrix along an axis. The rows outside of the component's equation box are the conditions. */
    public double[][] matrix(int component, int axis) {
        Grid grid = model.grid();
        int n = grid.axis(axis).size();
        double[] divisors = divisors(component);
        double[][] matrix = new double[n][n];
        for (int d = 0; d <= 2; d++) {
            Stencil stencil = stencil(Stencil.Kind.nodal(axis, d));
            Jet jet = Jet.of(component).along(axis, d);
            IntToDoubleFunction own = coefficient(component, jet);
            for (int row = 0; row < n; row++) {
                double weight;
                boolean condition = row < model.equationBox(component).from(axis)
                        || row >= model.equationBox(component).to(axis);
                if (condition) {
                    weight = mean(coefficient(conditionOn(component, axis, row == 0), jet), axis, row);
                } else {
                    IntToDoubleFunction scaled = node -> own.applyAsDouble(node) / divisors[node];
                    // The term in u itself is in both matrices, so the one along y leaves out its mean.
                    weight = mean(scaled, axis, row) - (d == 0 && axis == 1 ? overallMean(scaled) : 0);
                }
                if (d == 2 && !condition && model.rules().get(axis).hasVolumes()) {
                    addBalance(component, axis, row, weight, matrix[row], divisors);
                } else {
                    add(stencil, row, weight, matrix[row]);
                }
            }
        }
        return matrix;
    }

    private static void add(Stencil stencil, int target, double factor, double[] row) {
        for (int k = 0; k < stencil.count(target); k++) {
            row[stencil.first(target) + k] += factor * stencil.weight(target, k);
        }
    }

    /** Diffusion as a difference of slopes at the faces. Of the flux through a wall, it takes the part that is in proportion to u. */
    private void addBalance(int component, int axis, int node, double diffusivity, double[] row, double[] divisors) {
        Box free = model.equationBox(component);
        int walls = (free.from(axis) == 0 ? 1 : 0) + (free.to(axis) == row.length ? 2 : 0);
        Stencil slope = stencil(new Stencil.Kind(axis, 1, false, true, 0));
        Stencil difference = stencil(new Stencil.Kind(axis, 1, true, false, 0, walls));
        for (int k = 0; k < difference.count(node); k++) {
            int face = difference.first(node) + k;
            if (face >= 0 && face < row.length - 1) {
                add(slope, face, diffusivity * difference.weight(node, k), row);
            } else {
                Expr flux = Derivatives.partial(
                        Calculus.expand(model.equations().get(component)),
                        new Divergence.OnWall(axis, face < 0 ? 0 : 1));
                Expr transfer = Derivatives.partial(flux, Jet.of(component));
                row[Math.max(0, face)] += difference.weight(node, k)
                        * mean(
                                at -> part.value(transfer, new Sampler.Point(at, t)) / divisors[at],
                                axis,
                                Math.max(0, face));
            }
        }
    }

    private Stencil stencil(Stencil.Kind kind) {
        return stencils.computeIfAbsent(
                kind,
                unused -> new Stencil(
                        kind, model.grid().axis(kind.axis()), model.rules().get(kind.axis())));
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
