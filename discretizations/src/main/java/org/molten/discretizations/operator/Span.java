package org.molten.discretizations.operator;

import org.molten.discretizations.grid.Stencil;

/** For each point along one axis, the lowest and the highest node read. Indices may pass a periodic end. */
record Span(int[] low, int[] high) {
    /** Each point reads itself. This span alone has one array for both ends. */
    static Span identity(int size) {
        int[] self = new int[size];
        for (int k = 0; k < size; k++) {
            self[k] = k;
        }
        return new Span(self, self);
    }

    Span through(Stencil stencil) {
        Span wider = new Span(new int[stencil.targets()], new int[stencil.targets()]);
        for (int target = 0; target < wider.low.length; target++) {
            int first = stencil.first(target);
            if (low == high) {
                wider.low[target] = first;
                wider.high[target] = first + stencil.count(target) - 1;
            } else {
                wider.cover(target, this, first, stencil.count(target));
            }
        }
        return wider;
    }

    private void cover(int target, Span sources, int first, int count) {
        int size = sources.low.length;
        int least = Integer.MAX_VALUE;
        int most = Integer.MIN_VALUE;
        for (int k = first; k < first + count; k++) {
            int source = k >= 0 && k < size ? k : Math.floorMod(k, size);
            least = Math.min(least, sources.low[source] + k - source);
            most = Math.max(most, sources.high[source] + k - source);
        }
        low[target] = least;
        high[target] = most;
    }
}
