package org.molten.solver.linear.multigrid;

import java.util.List;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.grid.Partition;
import org.molten.kernels.Batch;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Task;
import org.molten.kernels.expr.Expr;

/**
 * The grid of the next multigrid level, and the {@code share} of it that lies over this rank's block. A small level is {@code gathered}: every rank
 * holds all of it and does the same work on it, so the levels below need no messages.
 */
public record Coarser(Grid grid, Box share, boolean gathered) {
    /** A cycle from a level of this size takes about as long as the messages that it would need. */
    private static final int MOST_GATHERED = 5000;

    /** The level stays shared only if its blocks are {@code thickness} nodes thick. */
    public static Coarser of(Grid fine, List<Axis> axes, int thickness) {
        Grid whole = new Grid(axes);
        Partition partition = fine.partition().over(fine, axes);
        boolean gathered = fine.isShared() && (whole.size() <= MOST_GATHERED || partition.thickness() < thickness);
        return new Coarser(gathered ? whole : whole.sharedAs(partition), partition.own(), gathered);
    }

    /** Completes some fields, of which each rank has written its share. */
    public void complete(List<Element> fields, Batch batch) {
        if (!gathered) {
            return;
        }
        Layout layout = grid.layout();
        Buffer all = batch.device().doubles((long) fields.size() * layout.length());
        Kernel pack = new Kernel("pack");
        Kernel unpack = new Kernel("unpack");
        for (int c = 0; c < fields.size(); c++) {
            pack.store(layout.field(all, c), fields.get(c).get());
            unpack.store(fields.get(c), layout.field(all, c).get());
        }
        batch.add(new Task(new Kernel("clear").store(all.element(), Expr.ZERO), Box.of(all.length())))
                .add(new Task(pack, share))
                .add(batch.device().summing(all))
                .add(new Task(unpack, layout.box()));
    }
}
