package org.molten.discretizations.passes;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.GridFunctions;
import org.molten.discretizations.grid.Side;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Known;
import org.molten.discretizations.language.Measure;
import org.molten.discretizations.problem.FluxForm;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/** Gives an expression the meaning that it has in the equations: the same means, the same fluxes, and each integral or point value as a sum over the nodes. */
public final class Meaning {
    private final Balances balances;
    private final WallSlopes walls;
    private final GridFunctions functions;
    private final Grid grid;
    private final Map<List<Object>, Expr> sums = new HashMap<>();
    private final Set<Measure> open = new HashSet<>();

    Meaning(Balances balances, WallSlopes walls, GridFunctions functions) {
        this.balances = balances;
        this.walls = walls;
        this.functions = functions;
        grid = functions.grid();
    }

    /** For a report, or the condition of an event. */
    public Expr watched(Expr expr) {
        return summed(balances.gradients.apply(expr, slope -> true), true);
    }

    /** For what an event assigns to a component. A shape in it keeps its total, as one in an initial value does. */
    public Expr assigned(int component, Expr expr) {
        return summed(balances.conserved(component, balances.gradients.apply(expr, slope -> true)), true);
    }

    /** For an equation or a condition, in which all else has been averaged already. */
    Expr inRow(Expr expr) {
        return summed(expr, false);
    }

    private Expr summed(Expr expr, boolean watched) {
        return Calculus.everywhere(expr, Measure.class, measure -> {
            List<Object> key = List.of(measure, watched);
            if (!sums.containsKey(key)) {
                // A wall's residual may hold the very flux that is sought, and takes that as it was written.
                boolean recursive = !open.add(measure);
                Expr term = summed(recursive ? measure.term() : atNodes(measure, watched), watched);
                Expr sum = measure.kind() == Measure.Kind.MAX || measure.kind() == Measure.Kind.MIN
                        ? measure.of(term).expr()
                        : functions.sum(measure, term);
                if (recursive) {
                    return sum;
                }
                open.remove(measure);
                sums.put(key, sum);
            }
            return requireNonNull(sums.get(key));
        });
    }

    private Expr atNodes(Measure measure, boolean watched) {
        Expr term = balances.features.withBoxesForDeltas(measure.term());
        Optional<Side> wall = wallOf(measure, grid);
        if (wall.isPresent()) {
            Side side = wall.get();
            UnaryOperator<Expr> average = measure.kind() == Measure.Kind.PROBE
                    ? expr -> atPoint(expr, measure.point())
                    : balances.onWall(side)::overVolumes;
            Expr written = average.apply(side.isPole(grid) ? term : side.restrict(term, grid));
            return grid.isSpectral()
                    ? written
                    : walls.apply(
                            written,
                            side,
                            measure.kind() == Measure.Kind.PROBE ? balances.onWall(side)::overVolumes : average,
                            watched);
        }
        Expr recovered = balances.gradients.apply(term, slope -> true);
        return switch (measure.kind()) {
            case PROBE -> atPoint(recovered, measure.point());
            case MEAN, INTEGRAL -> balances.averaging.overVolumes(recovered);
            default -> recovered;
        };
    }

    /** The side over which a measure is taken, or on which its point lies. */
    static Optional<Side> wallOf(Measure measure, Grid grid) {
        return Side.upTo(grid.dimensions()).stream()
                .filter(side -> side.equals(measure.surface())
                        || (measure.kind() == Measure.Kind.PROBE
                                && side.existsOn(grid)
                                && !side.isPole(grid)
                                && measure.point().get(side.axis()) == side.coordinate(grid)
                                && FluxForm.order(measure.term(), side.axis()) == 1))
                .findFirst();
    }

    /** What jumps cannot be interpolated, and need not be. */
    private Expr atPoint(Expr term, List<Double> point) {
        return Graphs.rewrite(
                term,
                (node, operands) -> node.op().isStep()
                                || (Known.maskOf(node) < Coordinate.SOLUTION && balances.features.areIn(node))
                        ? Graphs.substitute(
                                node,
                                Coordinate.class,
                                variable -> variable == Coordinate.T
                                        ? variable.expr()
                                        : Expr.of(point.get(variable.index())))
                        : node.with(operands));
    }
}
