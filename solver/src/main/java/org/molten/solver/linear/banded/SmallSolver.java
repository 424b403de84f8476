package org.molten.solver.linear.banded;

import java.util.ArrayList;
import java.util.List;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Layout;
import org.molten.kernels.Batch;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Slot;
import org.molten.kernels.Task;
import org.molten.solver.linear.assembly.Factorisations;
import org.molten.solver.linear.assembly.StageMatrix;

/**
 * Solves for the fields of a small grid directly. A CPU sweeps through banded factors. On a GPU that would be one long chain of
 * waits, so there the factors give the whole inverse, and a solve is a product that joins the tasks around it.
 */
public final class SmallSolver {
    private final Device device;
    private final Layout packed;
    private final BandedLayout layout;
    private final Factorisations factors;
    private final List<Buffer> inverses = new ArrayList<>();
    private final Slot inverse = new Slot();
    private double gamma;

    /** It keeps factors for so many {@code matrices}. */
    public SmallSolver(Grid grid, StageMatrix matrix, int matrices) {
        device = matrix.device();
        packed = grid.layout();
        layout = BandedLayout.whole(
                device,
                matrix.pattern(),
                BandedLayout.order(grid, matrix.pattern().rows() / grid.size()));
        factors = new Factorisations(matrix, matrices, values -> {
            BandedLu lu = new BandedLu(layout, values, null);
            if (!device.strengths().team().isAlone()) {
                inverses.add(lu.keepInverse());
            }
            return lu;
        });
    }

    /** Tells it that the matrix's entries have changed. */
    public void forget() {
        factors.forget();
    }

    /** Chooses γ for the solves that follow. */
    public void prepare(double stageGamma) {
        gamma = stageGamma;
        int chosen = factors.prepare(gamma);
        if (!inverses.isEmpty()) {
            inverse.set(inverses.get(chosen));
        }
    }

    /** Adds a solve to the batch. The lists have a field for each component. */
    public void solve(List<Element> b, List<Element> x, Batch batch) {
        Buffer packedB = device.doubles((long) b.size() * packed.length());
        Buffer packedX = device.doubles(packedB.length());
        Kernel pack = new Kernel("pack");
        Kernel unpack = new Kernel("unpack");
        for (int c = 0; c < b.size(); c++) {
            pack.store(packed.field(packedB, c), b.get(c).get());
            unpack.store(x.get(c), packed.field(packedX, c).get());
        }
        batch.add(new Task(pack, packed.box()));
        if (inverses.isEmpty()) {
            batch.add(() -> factors.apply(gamma, packedB, packedX));
        } else {
            batch.add(BandedLu.timesInverse(layout, inverse, packedB, packedX));
        }
        batch.add(new Task(unpack, packed.box()));
    }
}
