package org.molten.solver.linear.assembly;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.kernels.SparsePattern;

/** Which components the rows of each component read. In a large reaction network each reads only a few. */
public final class ComponentGraph {
    private final List<BitSet> reads;

    /** Rows and columns run through one component after the other, each with this many nodes. */
    public ComponentGraph(SparsePattern pattern, int nodes) {
        reads = Stream.generate(BitSet::new).limit(pattern.rows() / nodes).toList();
        for (int row = 0; row < pattern.rows(); row++) {
            for (int e = pattern.rowStarts()[row]; e < pattern.rowStarts()[row + 1]; e++) {
                reads.get(row / nodes).set(pattern.columns()[e] / nodes);
            }
        }
    }

    /** A group for each component, so that no row reads two of one group, and one probe serves them all (Curtis, Powell and Reid). */
    int[] groups() {
        List<BitSet> rivals = Stream.generate(BitSet::new).limit(reads.size()).toList();
        reads.forEach(together -> together.stream().forEach(c -> rivals.get(c).or(together)));
        int[] groups = new int[reads.size()];
        for (int c = 0; c < groups.length; c++) {
            BitSet taken = new BitSet();
            rivals.get(c).get(0, c).stream().forEach(earlier -> taken.set(groups[earlier]));
            groups[c] = taken.nextClearBit(0);
        }
        return groups;
    }

    /** The components with coupled ones near each other: breadth first, from one with the fewest neighbours (Cuthill and McKee). */
    public int[] chained() {
        List<BitSet> neighbours =
                reads.stream().map(set -> (BitSet) set.clone()).toList();
        IntStream.range(0, reads.size())
                .forEach(c -> reads.get(c).stream()
                        .forEach(other -> neighbours.get(other).set(c)));
        List<Integer> order = new ArrayList<>();
        BitSet seen = new BitSet();
        IntConsumer visit = c -> {
            if (!seen.get(c)) {
                seen.set(c);
                order.add(c);
            }
        };
        int next = 0;
        for (int root : IntStream.range(0, reads.size())
                .boxed()
                .sorted(Comparator.comparingInt(c -> neighbours.get(c).cardinality()))
                .toList()) {
            for (visit.accept(root); next < order.size(); next++) {
                neighbours.get(order.get(next)).stream().forEach(visit);
            }
        }
        return order.stream().mapToInt(c -> c).toArray();
    }
}
