package org.molten.discretizations.model;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Jet;
import org.molten.kernels.Box;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Evaluator;
import org.molten.kernels.expr.Expr;

/** The coefficients of the equations' derivatives near the boundary, at the initial values. */
public final class PrincipalPart {
    /** A node and a time at which coefficients are sampled. */
    record Point(int node, double t) {}

    private static final double LARGEST_CELL_PECLET = 4;

    private final Grid grid;
    private final List<Expr> equations;
    private final List<List<Jet>> jets;
    private final Map<List<Object>, Evaluator> slopes = new HashMap<>();
    private final double[] initial;
    private final double start;
    private final double end;

    public PrincipalPart(Grid grid, List<Expr> equations, double[] initial, double start, double end) {
        this.grid = grid;
        this.equations = equations.stream().map(Calculus::expand).toList();
        this.jets = equations.stream().map(Calculus::jets).toList();
        this.initial = initial;
        this.start = start;
        this.end = end;
    }

    Grid grid() {
        return grid;
    }

    List<Jet> jets(int equation) {
        return jets.get(equation);
    }

    /** The highest derivative of a component along an axis, in one equation. */
    int order(int equation, int component, int axis) {
        return jets(equation).stream()
                .filter(jet -> jet.component() == component)
                .mapToInt(jet -> jet.order(axis))
                .max()
                .orElse(0);
    }

    /** Points spread along a side and over the run, {@code depth} nodes inside. */
    List<Point> points(Side side, int depth) {
        Box layer = side.layer(grid, depth);
        Set<Point> points = new LinkedHashSet<>();
        for (double share : new double[] {0.03, 0.21, 0.43, 0.62, 0.79, 0.97}) {
            // On a face, the two indices take unlike shares, so that the points do not all lie on a diagonal.
            int node = grid.layout()
                    .index(Layout.eachAxis(axis -> layer.from(axis)
                            + (int) (layer.size(axis)
                                    * (axis == 2 || (axis == 1 && side.axis() == 2) ? 7 * share % 1 : share))));
            for (double elapsed : new double[] {0, 0.19, 0.41, 0.67, 0.93}) {
                points.add(new Point(node, start + elapsed * (end - start)));
            }
        }
        return List.copyOf(points);
    }

    double coefficient(int equation, Jet jet, Point point) {
        return coefficient(equation, jet).applyAsDouble(point);
    }

    ToDoubleFunction<Point> coefficient(int equation, Jet jet) {
        Evaluator slope = slopes.computeIfAbsent(
                List.of(equation, jet), unused -> new Evaluator(Derivatives.partial(equations.get(equation), jet)));
        return point -> slope.at(symbol -> symbol instanceof Jet other
                ? initialJet(other, point.node())
                : grid.coordinate((Coordinate) symbol, point.node(), point.t()));
    }

    /** Whether a coefficient can change with the solution, so that its initial value proves nothing. */
    boolean isNonlinear(int equation, Jet jet) {
        return !Calculus.jets(Derivatives.partial(equations.get(equation), jet)).isEmpty();
    }

    private double initialJet(Jet jet, int node) {
        int at = grid.layout().inComponent(node, jet.component());
        if (jet.rate() || jet.order() > 1) {
            return 0;
        }
        if (jet.order() == 0) {
            return initial[at];
        }
        int axis = jet.orders().indexOf(1);
        double[] nodes = grid.axis(axis).nodes();
        int index = grid.layout().position(node, axis);
        int step = index + 1 < nodes.length ? 1 : -1;
        return (initial[at + step * grid.layout().stride(axis)] - initial[at]) / (nodes[index + step] - nodes[index]);
    }

    /** Whether diffusion rules at both ends of an axis, in every equation that has a derivative along it. */
    public boolean isDiffusive(int axis) {
        for (int e = 0; e < equations.size(); e++) {
            int highest =
                    jets(e).stream().mapToInt(jet -> jet.order(axis)).max().orElse(0);
            if (highest > 0 && (highest % 2 == 1 || order(e, e, axis) < highest || !diffusesAtEnds(e, highest, axis))) {
                return false;
            }
        }
        return true;
    }

    private boolean diffusesAtEnds(int equation, int highest, int axis) {
        for (Side side : Side.values()) {
            if (side.axis() == axis && side.existsOn(grid)) {
                Axis along = grid.axis(axis);
                double cell = along.length() * along.share(side.inward() > 0 ? 1 : along.size() - 2);
                Jet own = Jet.of(equation);
                for (Point point : points(side, 1)) {
                    double diffusion = Math.abs(coefficient(equation, own.along(axis, highest), point));
                    double transport = Math.abs(coefficient(equation, own.along(axis, highest - 1), point));
                    if (transport * cell > LARGEST_CELL_PECLET * diffusion) {
                        return false;
                    }
                }
            }
        }
        return true;
    }
}
