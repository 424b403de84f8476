package org.molten.discretizations.operator;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Grid;

/** Colours for an axis's nodes, of which no {@code period} in a row share one. Those from {@code repeating} on have their own. */
public record Colouring(int size, int period, int repeating) {
    /** For each axis, colours of which no window has one twice. */
    public static List<Colouring> of(Grid grid, List<Span> windows) {
        return IntStream.range(0, windows.size())
                .mapToObj(axis -> of(grid.axis(axis), windows.get(axis).widest()))
                .toList();
    }

    /** The fewest colours for which no window of this many nodes has one twice. */
    static Colouring of(Axis axis, int widest) {
        int size = axis.size();
        // On a periodic axis, a slightly longer period may leave fewer nodes over.
        return IntStream.range(widest, axis.periodic() ? 2 * widest : widest + 1)
                .map(period -> Math.min(period, size))
                .mapToObj(period -> new Colouring(size, period, axis.periodic() ? size / period * period : size))
                .min(Comparator.comparingInt(Colouring::count))
                .orElseThrow();
    }

    public int count() {
        return period + size - repeating;
    }

    public int of(int node) {
        return node < repeating ? node % period : period + node - repeating;
    }

    /** Entry {@code colour·size + k} is -1, 0 or 1: the side on which node k's window has that colour, if it does. */
    public int[] directions(Span window) {
        int[] directions = new int[count() * size];
        for (int k = 0; k < size; k++) {
            int low = window.low()[k];
            int high = window.high()[k];
            // On a very short periodic axis a node is read from both sides, and the nearer one wins.
            for (int distance = Math.max(k - low, high - k); distance >= 0; distance--) {
                for (int other : new int[] {Math.max(low, k - distance), Math.min(high, k + distance)}) {
                    directions[of(Math.floorMod(other, size)) * size + k] = Integer.signum(other - k);
                }
            }
        }
        return directions;
    }
}
