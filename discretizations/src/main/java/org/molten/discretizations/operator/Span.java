package org.molten.discretizations.operator;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Stencil;

/** For each point along one axis, the lowest and the highest node read. Indices may pass a periodic end. */
public record Span(int[] low, int[] high) {
    /** A point that reads nothing has this as its lowest node, and the negative as its highest. */
    private static final int NOTHING = 1 << 29;

    /** Each point reads itself. This span alone has one array for both ends. */
    public static Span identity(int size) {
        int[] self = new int[size];
        for (int k = 0; k < size; k++) {
            self[k] = k;
        }
        return new Span(self, self);
    }

    /** Each node of an axis reads itself and its neighbours. */
    public static Span neighbours(Axis axis) {
        int last = axis.size() - 1;
        return new Span(
                IntStream.rangeClosed(0, last)
                        .map(k -> axis.periodic() ? k - 1 : Math.max(0, k - 1))
                        .toArray(),
                IntStream.rangeClosed(0, last)
                        .map(k -> axis.periodic() ? k + 1 : Math.min(last, k + 1))
                        .toArray());
    }

    /** The most nodes that any point reads. */
    public int widest() {
        return IntStream.range(0, low.length)
                .map(k -> high[k] - low[k] + 1)
                .max()
                .orElse(1);
    }

    /** A span of faces that read nothing, but for the one beside a wall, which reads what the wall's node does. */
    Span only(int wall, int faces) {
        Span span = new Span(new int[faces], new int[faces]);
        Arrays.fill(span.low, NOTHING);
        Arrays.fill(span.high, -NOTHING);
        span.low[Math.min(wall, faces - 1)] = low[wall];
        span.high[Math.min(wall, faces - 1)] = high[wall];
        return span;
    }

    Span through(Stencil stencil) {
        Span wider = new Span(new int[stencil.targets()], new int[stencil.targets()]);
        for (int target = 0; target < wider.low.length; target++) {
            // A ghost beyond a wall, or the wall's flux, reads no more than the points beside it do.
            IntUnaryOperator inside =
                    index -> stencil.isPeriodic() ? index : Math.max(0, Math.min(low.length - 1, index));
            int first = inside.applyAsInt(stencil.first(target));
            int last = inside.applyAsInt(stencil.first(target) + stencil.count(target) - 1);
            if (low == high) {
                wider.low[target] = first;
                wider.high[target] = last;
            } else {
                wider.cover(target, this, first, last);
            }
        }
        return wider;
    }

    private void cover(int target, Span sources, int first, int last) {
        int size = sources.low.length;
        int least = Integer.MAX_VALUE;
        int most = Integer.MIN_VALUE;
        for (int k = first; k <= last; k++) {
            int source = k >= 0 && k < size ? k : Math.floorMod(k, size);
            least = Math.min(least, sources.low[source] + k - source);
            most = Math.max(most, sources.high[source] + k - source);
        }
        low[target] = least;
        high[target] = most;
    }
}
