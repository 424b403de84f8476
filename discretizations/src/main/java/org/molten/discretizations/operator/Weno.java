package org.molten.discretizations.operator;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Op;

/** The reconstruction WENO-Z of order 5 (Borges, Carmona, Costa and Don, J. Comput. Phys. 227, 2008), made to keep a flux's sign. */
final class Weno {
    /** Keeps the weights finite on constant data, in any units. */
    private static final Expr TINY = Expr.of(1e-300);

    private static final Expr SLIGHT = Expr.of(1e-30);
    /** A neighbour of the other sign counts as zero below this share, so that rounding does not lift the limit. */
    private static final double NEARLY_ZERO = 1e-6;

    private Weno() {}

    /** The value half a cell downwind of the middle one of five, which are listed from upwind. */
    static Expr reconstruct(List<Expr> values) {
        Expr centre = values.get(2);
        Expr[] d = IntStream.range(0, 4)
                .mapToObj(k -> values.get(k + 1).minus(values.get(k)))
                .toArray(Expr[]::new);
        Expr[] roughness = {
            roughness(d[1].minus(d[0]), d[1].times(3).minus(d[0])),
            roughness(d[2].minus(d[1]), d[1].plus(d[2])),
            roughness(d[3].minus(d[2]), d[2].times(3).minus(d[3]))
        };
        Expr[] rises = {
            d[1].times(5).minus(d[0].times(2)),
            d[1].plus(d[2].times(2)),
            d[2].times(4).minus(d[3])
        };
        double[] ideal = {1, 6, 3};
        // The weights ideal·(1 + (τ/β)²) are brought to a common divisor, since divisions cost most.
        Expr unit = Expr.ONE.over(Expr.sum(List.of(roughness)).plus(TINY));
        Expr contrast = roughness[0].minus(roughness[2]).times(unit).square();
        Expr[] squares = Arrays.stream(roughness)
                .map(beta -> beta.times(unit).square().plus(SLIGHT))
                .toArray(Expr[]::new);
        List<Expr> weights = IntStream.range(0, 3)
                .mapToObj(k -> squares[k]
                        .plus(contrast)
                        .times(squares[(k + 1) % 3].times(squares[(k + 2) % 3]))
                        .times(ideal[k]))
                .toList();
        Expr rise = Expr.sum(IntStream.range(0, 3)
                        .mapToObj(k -> weights.get(k).times(rises[k]))
                        .toList())
                .over(Expr.sum(weights).times(6));
        // If no face takes more than twice a node's own flux, a step of half a cell leaves a density positive.
        Expr before = values.get(1).times(centre);
        Expr after = values.get(3).times(centre);
        Expr oneSign = Expr.apply(
                Op.LESS_EQUAL,
                values.get(1).square().plus(values.get(3).square()).times(-NEARLY_ZERO),
                Expr.apply(
                        Op.MIN, Expr.apply(Op.MIN, before, after), values.get(1).times(values.get(3))));
        Expr limited = Expr.apply(Op.MIN, centre.abs(), rise.max(centre.abs().negate()));
        return centre.plus(oneSign.select(limited, rise));
    }

    private static Expr roughness(Expr curvature, Expr slope) {
        return curvature.square().times(13.0 / 3).plus(slope.square());
    }

    /** The smaller of two slopes, or 0 if their signs differ. */
    static Expr minmod(Expr a, Expr b) {
        return Expr.apply(Op.MIN, a, b).max(Expr.apply(Op.MIN, Expr.ZERO, a.max(b)));
    }
}
