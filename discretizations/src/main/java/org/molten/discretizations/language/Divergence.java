package org.molten.discretizations.language;

import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.molten.kernels.expr.Expr;

/**
 * The derivative of a flux along an axis, kept whole so that it can be discretised conservatively. {@code walls} has the
 * flux at the start (0) and the end (1) of the axis, where that enters the balance of the nodes there.
 */
public record Divergence(int axis, Expr flux, Map<Integer, Expr> walls) implements Leaf {
    /** A factor that marks a term as acting on a wall only. */
    public record OnWall(int axis, int end) implements Known {
        @Override
        public int mask() {
            return 1 << axis;
        }
    }

    public Divergence(int axis, Expr flux) {
        this(axis, flux, Map.of());
    }

    public Divergence withFlux(Expr other) {
        return new Divergence(axis, other, walls);
    }

    public Divergence withWall(int end, Expr value) {
        Map<Integer, Expr> more = new TreeMap<>(walls);
        more.put(end, value);
        return new Divergence(axis, flux, more);
    }

    @Override
    public Divergence each(UnaryOperator<Expr> change) {
        Map<Integer, Expr> changed = new TreeMap<>();
        walls.forEach((end, value) -> changed.put(end, change.apply(value)));
        return new Divergence(axis, change.apply(flux), changed);
    }
}
