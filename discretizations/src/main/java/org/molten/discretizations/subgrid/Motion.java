package org.molten.discretizations.subgrid;

import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.ControlVolumes;
import org.molten.discretizations.grid.Tabulated;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Delta;
import org.molten.discretizations.language.Known;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Op;

/**
 * Spreads a moving delta, or a moving Gaussian that is narrower than a cell, over the nodes beside it. The integral of a
 * source against a node's hat function is the second difference of the source's second antiderivative, known for both.
 */
record Motion(Features features, List<ControlVolumes> volumes) {
    /** Sampling gets the integral of exp(-(x/w)²) to 1e-9 if w is this many cells. */
    private static final double LEAST_WIDTH = 1.5;
    /** A hat ends at a wall by falling to 0 within this share of a cell. */
    private static final double WALL_FALL = 1e-4;

    Expr spread(Expr expr) {
        return Graphs.rewrite(expr, (node, operands) -> {
            if (node.data() instanceof Delta delta) {
                int axis = Integer.numberOfTrailingZeros(delta.mask());
                Expr slope = Calculus.total(delta.argument(), Coordinate.axis(axis));
                return hats(
                                axis,
                                wrapped(axis, delta.argument().over(slope)),
                                distance -> distance.abs().times(0.5))
                        .over(slope.abs());
            }
            boolean moves = node.op() == Op.EXP && Known.maskOf(node) / Coordinate.T.mask() == 1;
            return moves ? gaussian(operands.get(0)) : node.with(operands);
        });
    }

    private Expr gaussian(Expr exponent) {
        Expr peak = exponent;
        Expr shape = Expr.ONE;
        for (int axis = 0; axis < features.grid.dimensions(); axis++) {
            Coordinate variable = Coordinate.axis(axis);
            Expr slope = Calculus.total(peak, variable);
            Expr curvature = Calculus.total(slope, variable);
            double width = curvature.isConstant() ? Math.sqrt(-2 / curvature.value()) : Double.NaN;
            Axis along = features.grid.axis(axis);
            if (width > 0 && width < LEAST_WIDTH * widestCell(along)) {
                Expr offset = slope.over(curvature);
                // A Gaussian reaches across a periodic seam only while its centre is in the domain.
                Expr centre = variable.expr().minus(offset);
                Expr inside = Expr.apply(
                        Op.AND,
                        Expr.apply(Op.LESS_EQUAL, Expr.of(along.start()), centre),
                        Expr.apply(Op.LESS_EQUAL, centre, Expr.of(along.end())));
                shape = shape.times(hats(axis, inside.select(wrapped(axis, offset), offset), distance -> {
                    Expr scaled = distance.times(1 / width);
                    return scaled.times(scaled.map(Op.ERF))
                            .times(Math.sqrt(Math.PI))
                            .plus(scaled.square().negate().map(Op.EXP))
                            .times(width * width / 2);
                }));
                peak = Graphs.replace(
                        peak,
                        Map.of(variable.expr(), variable.fix(variable.expr().minus(offset), along.nodes()[0])));
            }
        }
        return peak.map(Op.EXP).times(shape);
    }

    /** {@code offset} is how far a node lies beyond the source. */
    private Expr hats(int axis, Expr offset, UnaryOperator<Expr> antiderivative) {
        Axis along = features.grid.axis(axis);
        Expr sum = Expr.ZERO;
        for (int direction : new int[] {-1, 1}) {
            Expr step = table(axis, node -> {
                boolean wall = !along.periodic() && (node + direction < 0 || node + direction == along.size());
                return (wall ? -WALL_FALL : 1)
                        * (along.position(node + (wall ? -direction : direction), false) - along.nodes()[node]);
            });
            sum = sum.plus(antiderivative
                    .apply(offset.plus(step))
                    .minus(antiderivative.apply(offset))
                    .over(step.abs()));
        }
        return sum.over(table(axis, volumes.get(axis)::size));
    }

    private Expr table(int axis, IntToDoubleFunction ofNode) {
        return Tabulated.along(
                        axis,
                        IntStream.range(0, features.grid.axis(axis).size())
                                .mapToDouble(ofNode)
                                .toArray())
                .expr();
    }

    /** On a periodic axis, the offset from the source's nearest image. */
    private Expr wrapped(int axis, Expr offset) {
        Axis along = features.grid.axis(axis);
        return !along.periodic()
                ? offset
                : offset.minus(offset.times(1 / along.length())
                        .plus(Expr.of(0.5))
                        .map(Op.FLOOR)
                        .times(along.length()));
    }

    private static double widestCell(Axis axis) {
        return IntStream.range(0, axis.faces().length)
                .mapToDouble(cell -> axis.position(cell + 1, false) - axis.position(cell, false))
                .max()
                .orElse(0);
    }
}
