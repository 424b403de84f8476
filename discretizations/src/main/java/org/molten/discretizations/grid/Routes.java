package org.molten.discretizations.grid;

import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import org.molten.kernels.Box;
import org.molten.kernels.Ranks;

/**
 * The pieces of a shared grid that this rank sends and receives, so that each rank gets the boxes that it wants. Both lists go by rank, and
 * two ranks list what passes between them in the same order. A piece that is received may lie in another period.
 */
record Routes(List<Piece> sends, List<Piece> receives) {
    /** Some nodes, and the rank that they go to or come from. */
    record Piece(int peer, Box box) {}

    /** Without {@code toItself}, a rank's own nodes are left out. */
    static Routes of(Grid grid, IntFunction<List<Box>> wanted, boolean toItself) {
        Routes routes = new Routes(new ArrayList<>(), new ArrayList<>());
        int rank = grid.ranks().rank();
        Box periods = Box.of();
        for (int axis = 0; axis < Box.AXES; axis++) {
            periods = periods.grown(axis, grid.axis(axis).periodic() ? 1 : 0);
        }
        for (int peer = 0; peer < grid.ranks().size(); peer++) {
            if (toItself || peer != rank) {
                routes.add(grid, peer, periods, wanted.apply(rank), wanted.apply(peer));
            }
        }
        return routes;
    }

    private void add(Grid grid, int peer, Box periods, List<Box> wantedHere, List<Box> wantedThere) {
        Box theirs = grid.partition().box(peer);
        Layout.forEachPoint(periods, (i, j, k) -> {
            int[] shift = {i, j, k};
            wantedHere.stream()
                    .map(box -> box.within(moved(theirs, grid, shift, 1)))
                    .filter(box -> box.size() > 0)
                    .forEach(box -> receives.add(new Piece(peer, box)));
            wantedThere.stream()
                    .map(box -> moved(box, grid, shift, -1).within(grid.block().box()))
                    .filter(box -> box.size() > 0)
                    .forEach(box -> sends.add(new Piece(peer, box)));
        });
    }

    private static Box moved(Box box, Grid grid, int[] periods, int sign) {
        Box moved = box;
        for (int axis = 0; axis < Box.AXES; axis++) {
            moved = periods[axis] == 0
                    ? moved
                    : moved.moved(axis, sign * periods[axis] * grid.axis(axis).size());
        }
        return moved;
    }

    /** The numbers in some pieces, with so many at each node. */
    static int length(List<Piece> pieces, int fields) {
        return Math.toIntExact(
                fields * pieces.stream().mapToLong(piece -> piece.box.size()).sum());
    }

    /** One message for each rank. */
    static List<Ranks.Parcel> parcels(List<Piece> pieces, int fields) {
        return pieces.stream()
                .collect(Collectors.groupingBy(Piece::peer, TreeMap::new, Collectors.toList()))
                .entrySet()
                .stream()
                .map(peer -> new Ranks.Parcel(peer.getKey(), length(peer.getValue(), fields)))
                .toList();
    }
}
