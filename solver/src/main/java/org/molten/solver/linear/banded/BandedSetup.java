package org.molten.solver.linear.banded;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.operator.Operator;
import org.molten.kernels.Buffer;
import org.molten.kernels.CapacityException;
import org.molten.kernels.Device;
import org.molten.kernels.Factors;
import org.molten.kernels.Ranks;
import org.molten.kernels.SparseLibrary;
import org.molten.kernels.SparsePattern;
import org.molten.solver.linear.Inverse;
import org.molten.solver.linear.Vectors;
import org.molten.solver.linear.assembly.Assembly;
import org.molten.solver.linear.assembly.ComponentGraph;

/** An assembled matrix and its banded layout, from which factorisations are made. */
public record BandedSetup(Assembly assembly, BandedLayout layout) {
    /** With fewer partitions, a second-order problem loses too few digits for exact row sums to pay. */
    private static final int LEAST_BALANCED = 32;

    public static BandedSetup of(Assembly assembly, Device device) {
        Model model = assembly.model();
        SparsePattern pattern = assembly.matrix().pattern();
        if (hasManyComponents(model)) {
            int[] nodes = BandedLayout.order(model.grid().blockAlone(), 1);
            int[] chained = Arrays.stream(new ComponentGraph(pattern, nodes.length).chained())
                    .flatMap(c -> Arrays.stream(nodes).map(node -> c * nodes.length + node))
                    .toArray();
            if (2 * BandedLayout.bandwidth(pattern, chained) < BandedLayout.bandwidth(pattern, order(model))) {
                return new BandedSetup(assembly, new BandedLayout(device, pattern, chained, 0));
            }
        }
        return new BandedSetup(assembly, new BandedLayout(device, pattern, order(model), period(model)));
    }

    /** Node by node, their band is too wide to partition. Component by component it may be far narrower, as for a chain of species on a small grid. */
    private static boolean hasManyComponents(Model model) {
        return 2 * model.components() > BandedLayout.WIDEST_PARTITIONED
                && !model.grid().isShared();
    }

    /** Where the rows repeat, this assembles only those near the ends. A vendor's solver would need them all. */
    public static BandedSetup sparing(Operator operator, Vectors vectors) {
        int period = period(operator.model());
        if (period > 0 && !hasManyComponents(operator.model())) {
            int[] order = order(operator.model());
            Assembly ends = new Assembly(operator, vectors, BandedLayout.sampledRows(order, period));
            BandedLayout layout =
                    new BandedLayout(vectors.device(), ends.matrix().pattern(), order, period);
            if (!vectors.device().ranks().any(layout.isTooWideToPartition())) {
                return new BandedSetup(ends, layout);
            }
        }
        return of(new Assembly(operator, vectors), vectors.device());
    }

    private static int[] order(Model model) {
        return BandedLayout.order(model.grid().blockAlone(), model.components());
    }

    private static int period(Model model) {
        return model.structure().translationInvariant() ? 2 * model.components() : 0;
    }

    public Inverse factorisations(int matrices, Optional<SparseLibrary> library) {
        return JoinedBlocks.of(assembly, matrices, ofBlock(library));
    }

    private Function<Buffer, Factors> ofBlock(Optional<SparseLibrary> library) {
        SparsePattern pattern = layout.pattern;
        Ranks ranks = layout.device.ranks();
        if (library.isPresent() && !ranks.any(pattern.rows() < 3 || !pattern.isTridiagonal())) {
            return values ->
                    new CheckedFactors(layout, values, library.orElseThrow().tridiagonal(pattern, values));
        }
        long bytes = layout.bandLength * Double.BYTES;
        if (ranks.any(bytes > layout.device.bytesFree() || layout.bandLength >= Integer.MAX_VALUE)) {
            throw new CapacityException("a banded factorisation needs " + (bytes >> 20) + " MB, which does not fit");
        }
        // In a system, the diagonal would take up the rounding of other components' entries, which does harm.
        boolean balanced = ranks.sum(layout.partitions) >= LEAST_BALANCED
                && assembly.model().components() == 1;
        Buffer sums = balanced ? assembly.exactRowSums() : null;
        return values -> new BandedLu(layout, values, sums);
    }
}
