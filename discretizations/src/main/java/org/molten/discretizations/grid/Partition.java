package org.molten.discretizations.grid;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.molten.kernels.Box;
import org.molten.kernels.Ranks;

/**
 * Cuts a grid into one box for each rank, by planes across its axes. For each axis, {@code cuts} has the first node of each part, and then
 * the number of nodes. Ranks are numbered as the nodes of a grid are.
 */
public record Partition(Ranks ranks, int[][] cuts) {
    /** A cut across x leaves rows of one node beside it, which cost about this many times what others do. */
    private static final double COST_ACROSS_ROWS = 1.5;

    public static Partition whole(Box nodes) {
        return of(nodes, Ranks.ALONE, new int[] {1, 1, 1});
    }

    private static Partition of(Box nodes, Ranks ranks, int[] parts) {
        return new Partition(
                ranks,
                IntStream.range(0, Box.AXES)
                        .mapToObj(axis -> IntStream.rangeClosed(0, parts[axis])
                                .map(k -> (int) ((long) k * nodes.size(axis) / parts[axis]))
                                .toArray())
                        .toArray(int[][]::new));
    }

    /** The partition with the fewest nodes on its cuts, among those whose boxes are {@code thickness} nodes thick. With none, the grid stays whole. */
    public static Partition best(Box nodes, Ranks ranks, int thickness) {
        int count = ranks.size();
        return divisors(count)
                .boxed()
                .flatMap(x -> divisors(count / x).mapToObj(y -> new int[] {x, y, count / x / y}))
                .filter(parts -> IntStream.range(0, Box.AXES)
                        .allMatch(axis -> parts[axis] == 1 || nodes.size(axis) / parts[axis] >= thickness))
                .min(Comparator.comparingDouble(parts -> IntStream.range(0, Box.AXES)
                        .mapToDouble(axis -> (axis == 0 ? COST_ACROSS_ROWS : 1) * (parts[axis] - 1) / nodes.size(axis))
                        .sum()))
                .map(parts -> of(nodes, ranks, parts))
                .orElseGet(() -> whole(nodes));
    }

    private static IntStream divisors(int number) {
        return IntStream.rangeClosed(1, number).filter(divisor -> number % divisor == 0);
    }

    public int parts(int axis) {
        return cuts[axis].length - 1;
    }

    /** The nodes of one rank. */
    public Box box(int rank) {
        int[] part = numbering().point(rank);
        Box box = Box.of();
        for (int axis = 0; axis < Box.AXES; axis++) {
            box = box.with(axis, cuts[axis][part[axis]], cuts[axis][part[axis] + 1]);
        }
        return box;
    }

    /** The rank that has a node. */
    public int owner(int... point) {
        return numbering().index(Layout.eachAxis(axis -> {
            int found = Arrays.binarySearch(cuts[axis], point[axis]);
            return found >= 0 ? found : -found - 2;
        }));
    }

    private Layout numbering() {
        return Layout.of(Box.of(Layout.eachAxis(this::parts)));
    }

    /** The nodes of this rank. */
    public Box own() {
        return box(ranks.rank());
    }

    /** The fewest nodes between two cuts. */
    public int thickness() {
        return Arrays.stream(cuts)
                .filter(along -> along.length > 2)
                .flatMapToInt(along -> IntStream.range(1, along.length).map(k -> along[k] - along[k - 1]))
                .min()
                .orElse(Integer.MAX_VALUE);
    }

    /** The partition of a coarser grid, in which each node goes with the finer node that is at or before it. */
    public Partition over(Grid fine, List<Axis> coarse) {
        int[][] moved = cuts.clone();
        for (int axis = 0; axis < coarse.size(); axis++) {
            double[] from = fine.axis(axis).nodes();
            double[] to = coarse.get(axis).nodes();
            moved[axis] = Arrays.stream(cuts[axis])
                    .map(cut -> cut == 0 ? 0 : cut == from.length ? to.length : Arrays.binarySearch(to, from[cut]))
                    .map(found -> found >= 0 ? found : -found - 1)
                    .toArray();
        }
        return new Partition(ranks, moved);
    }
}
