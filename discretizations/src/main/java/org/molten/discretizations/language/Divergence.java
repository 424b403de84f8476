package org.molten.discretizations.language;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.molten.kernels.expr.Expr;

/**
 * The derivative of a flux along an axis, kept whole so that it can be discretised conservatively. {@code walls} has the
 * flux at the start (0) and the end (1) of the axis, where that enters the balance of the nodes there.
 */
public record Divergence(int axis, Expr flux, Map<Integer, Expr> walls) {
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

    public Expr expr() {
        return Expr.leaf(this);
    }

    public Divergence withFlux(Expr other) {
        return new Divergence(axis, other, walls);
    }

    public Divergence withWall(int end, Expr value) {
        Map<Integer, Expr> more = new TreeMap<>(walls);
        more.put(end, value);
        return new Divergence(axis, flux, more);
    }

    /** The same with a change made to the flux and to each wall's. */
    public Divergence each(UnaryOperator<Expr> change) {
        Map<Integer, Expr> changed = new TreeMap<>();
        walls.forEach((end, value) -> changed.put(end, change.apply(value)));
        return new Divergence(axis, change.apply(flux), changed);
    }

    /** The flux, and each wall's. */
    public List<Expr> fluxes() {
        return Stream.concat(Stream.of(flux), walls.values().stream()).toList();
    }
}
