package org.molten.solver.linear.banded;

import java.util.List;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Factors;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Script;
import org.molten.kernels.Slot;
import org.molten.kernels.Task;
import org.molten.kernels.Totals;

/**
 * A vendor's solver, with each result checked. cuSPARSE's gtsv2 reports success even where it breaks down. After one bad result,
 * Molten's own solver takes over for good.
 */
final class CheckedFactors implements Factors {
    /** A row's residual, over the size of its terms. A stable elimination leaves a few roundings. */
    private static final String MISFIT = """
            double size = fabs(b[i]);
            double rest = b[i];
            for (int e = rowStarts[i]; e < rowStarts[i + 1]; e++) {
                rest -= values[e] * x[columns[e]];
                size += fabs(values[e]) * largest[0];
            }
            value = rest == 0.0 ? 0.0 : rest / size;
            """;

    private static final double WORST_MISFIT = 1e-11;

    private final Factors vendor;
    private final Factors own;
    private final Slot right = new Slot();
    private final Slot solution = new Slot();
    private final Totals totals;
    private final Launch keep;
    private final Launch measure;
    private boolean trusted = true;

    CheckedFactors(BandedLayout layout, Buffer shared, Factors vendor) {
        this.vendor = vendor;
        Device device = layout.device;
        // The matrices for several values of γ take turns in the shared buffer.
        Buffer values = device.doubles(shared.length());
        keep = device.launch(
                new Kernel("copy").store(values.element(), shared.element().get()), Box.of(shared.length()));
        own = new BandedLu(layout, values, null);
        totals = new Totals(device, 2);
        Script misfit = layout.pattern
                .script(device, MISFIT)
                .with("values", values)
                .with("b", right)
                .with("x", solution)
                .with("largest", totals.buffer());
        Box rows = Box.of(layout.pattern.rows());
        measure = device.launch(List.of(
                new Task(
                        new Kernel("largest")
                                .largest(totals, 0, solution.element().get()),
                        rows),
                new Task(new Kernel("misfit").largest(totals, 1, misfit.value()), rows)));
    }

    @Override
    public void compute() {
        keep.run();
        (trusted ? vendor : own).compute();
    }

    @Override
    public void solve(Buffer b, Buffer x) {
        if (trusted) {
            vendor.solve(b, x);
            right.set(b);
            solution.set(x);
            measure.run();
            trusted = totals.read()[1] <= WORST_MISFIT;
            if (trusted) {
                return;
            }
            own.compute();
        }
        own.solve(b, x);
    }
}
