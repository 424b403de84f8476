package org.molten.discretizations.analysis;

import java.util.List;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Delta;
import org.molten.discretizations.language.Jet;
import org.molten.kernels.expr.Evaluator;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/** Where the deltas of a problem lie. A solution is singular at one that is a point in 2D or 3D, and has a kink at any other. */
public final class PointSources {
    /** A moving source is placed at so many times. Its zones overlap unless it crosses over a thousand cells. */
    private static final int TRACK = 200;

    private final PrincipalPart part;
    private final Grid grid;

    /** For each axis, the coordinates of its deltas as functions of t. */
    private final List<List<Expr>> places;

    public PointSources(List<Expr> equations, PrincipalPart part) {
        this.part = part;
        grid = part.grid();
        List<Delta> deltas = Graphs.symbols(equations, Delta.class);
        places = IntStream.range(0, grid.dimensions())
                .mapToObj(Coordinate::axis)
                .map(variable -> deltas.stream()
                        .filter(delta -> delta.mask() % Coordinate.T.mask() == variable.mask())
                        .map(delta -> variable.fix(
                                variable.expr()
                                        .minus(delta.argument().over(Calculus.total(delta.argument(), variable))),
                                grid.axis(variable.index()).end()))
                        .toList())
                .toList();
    }

    public boolean arePoints() {
        return places.stream().filter(along -> !along.isEmpty()).count() > 1;
    }

    /** The coordinates of the deltas along an axis at a time. */
    public double[] along(int axis, double t) {
        Axis along = grid.axis(axis);
        return places.get(axis).stream()
                .mapToDouble(place -> new Evaluator(place).at(symbol -> grid.known(symbol, 0, t)))
                .map(x -> along.periodic() ? x - along.length() * Math.floor((x - along.start()) / along.length()) : x)
                .toArray();
    }

    /** The times at which the sources are placed, up to t. */
    public double[] track(double t) {
        int count = places.stream().flatMap(List::stream).allMatch(Expr::isConstant) ? 0 : TRACK;
        return IntStream.rangeClosed(0, count)
                .mapToDouble(k -> t - (t - part.sampler().run().low()) * k / TRACK)
                .toArray();
    }

    /** The root of the largest diffusivity along an axis at a node: distances over this are equal for the diffusion. */
    public double metric(int axis, int node) {
        double largest = IntStream.range(0, part.components())
                .mapToDouble(c -> Math.abs(part.coefficient(
                        c,
                        Jet.of(c).along(axis, 2),
                        new Sampler.Point(node, part.sampler().run().low()))))
                .max()
                .orElse(0);
        return largest > 0 && Double.isFinite(largest) ? Math.sqrt(largest) : 1;
    }
}
