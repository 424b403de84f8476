package org.molten.discretizations.grid;

import java.nio.DoubleBuffer;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntUnaryOperator;
import org.molten.kernels.Box;
import org.molten.kernels.Ranks;
import org.molten.kernels.expr.Interval;

/**
 * One value at each node of a grid, on the host. A rank has those of its block, in {@code values} from index {@code start} on. If the grid is
 * shared, every method that looks beyond the block is collective.
 */
public record Field(Grid grid, double[] values, int start) {
    /** One component of a state. */
    public static Field of(Grid grid, double[] state, int component) {
        return new Field(grid, state, grid.block().inComponent(0, component));
    }

    public int component() {
        return grid.block().component(start);
    }

    /** The value at a place of the block. */
    public double own(int place) {
        return values[start + place];
    }

    /** The value at a node, if it is in the block, and otherwise {@link Ranks#NOTHING}. */
    public double share(int node) {
        int place = grid.placeOf(node);
        return place < 0 ? Ranks.NOTHING : own(place);
    }

    /** The value at a node, which all ranks must ask for. */
    public double at(int node) {
        if (!grid.isShared()) {
            return own(node);
        }
        int place = grid.placeOf(node);
        double[] told = {place < 0 ? Double.NEGATIVE_INFINITY : own(place), node, -node};
        grid.ranks().greatest(told);
        if (told[1] != -told[2]) {
            throw new IllegalStateException("the ranks ask for different nodes");
        }
        return told[0];
    }

    /** The least and the greatest value. */
    public Interval range() {
        double[] extremes = {Double.NEGATIVE_INFINITY, Double.NEGATIVE_INFINITY};
        for (int place = 0; place < grid.block().length(); place++) {
            extremes[0] = Math.max(extremes[0], -own(place));
            extremes[1] = Math.max(extremes[1], own(place));
        }
        grid.ranks().greatest(extremes);
        return new Interval(-extremes[0], extremes[1]);
    }

    /** The first node at which a function of the value is NaN, or else greatest. */
    public int peak(DoubleUnaryOperator score) {
        int best = 0;
        double most = Double.NEGATIVE_INFINITY;
        for (int place = 0; place < grid.block().length(); place++) {
            double next = score.applyAsDouble(own(place));
            if (Double.compare(next, most) > 0) {
                most = next;
                best = place;
            }
        }
        boolean wins = Double.compare(most, grid.ranks().greatest(most)) == 0;
        return (int) grid.ranks().least(wins ? grid.indexAt(best) : Integer.MAX_VALUE);
    }

    /** The values on the block, and up to so many nodes beyond it. */
    public Patch around(IntUnaryOperator margin) {
        Box box = grid.block().box();
        for (int axis = 0; axis < grid.dimensions(); axis++) {
            box = box.grown(axis, margin.applyAsInt(axis));
        }
        return over(box);
    }

    /** The values on a box, which each rank chooses for itself. It may pass the ends of the axes. */
    public Patch over(Box wanted) {
        if (!grid.isShared()) {
            return new Patch(grid, grid.block(), values, start);
        }
        Layout held = Layout.of(withinOnePeriod(wanted));
        Box box = held.box();
        double[][] all = grid.ranks().gather(box.from(0), box.to(0), box.from(1), box.to(1), box.from(2), box.to(2));
        Routes routes = Routes.of(grid, rank -> List.of(between(all[rank])), true);
        DoubleBuffer outgoing = DoubleBuffer.allocate(Routes.length(routes.sends(), 1));
        routes.sends().forEach(piece -> grid.block().forEach(piece.box(), place -> outgoing.put(own(place))));
        DoubleBuffer incoming = DoubleBuffer.allocate(held.length());
        grid.ranks().send(Routes.parcels(routes.sends(), 1), outgoing.array(), Routes.parcels(routes.receives(), 1));
        grid.ranks().collect(incoming.array());
        double[] patch = new double[held.length()];
        routes.receives().forEach(piece -> held.forEach(piece.box(), place -> patch[place] = incoming.get()));
        return new Patch(grid, held, patch, 0);
    }

    /** The box with these two ends along each axis in turn. */
    private static Box between(double[] ends) {
        Box box = Box.of();
        for (int axis = 0; axis < Box.AXES; axis++) {
            box = box.with(axis, (int) ends[2 * axis], (int) ends[2 * axis + 1]);
        }
        return box;
    }

    private Box withinOnePeriod(Box wanted) {
        Box box = wanted;
        for (int axis = 0; axis < Box.AXES; axis++) {
            int size = grid.axis(axis).size();
            box = !grid.axis(axis).periodic()
                    ? box.within(axis, 0, size)
                    : box.size(axis) < size ? box : box.with(axis, 0, size);
        }
        return box;
    }
}
