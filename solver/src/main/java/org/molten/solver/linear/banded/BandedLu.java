package org.molten.solver.linear.banded;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.molten.kernels.ArrayRef;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.Factors;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Script;
import org.molten.kernels.Slot;
import org.molten.kernels.Task;
import org.molten.kernels.expr.Expr;

/**
 * A partitioned banded solver. Each thread, or for a wide band each team, factors one partition, with row scaling and partial pivoting, and solves
 * for its spikes: its response to the separators on either side. A solve sweeps the partitions, solves the Schur
 * complement on the separators by the same method, and subtracts the spikes.
 */
public final class BandedLu implements Factors {
    private final BandedLayout layout;
    private final Script names;
    private final Slot right = new Slot();
    private final Slot solution = new Slot();
    private final Launch solve;
    private Launch factor;

    /** {@code rowSums}, if given, holds the sums of the rows of {@code values} without their rounding errors. Factoring spoils it. */
    public BandedLu(BandedLayout layout, Buffer values, @Nullable Buffer rowSums) {
        this.layout = layout;
        Device device = layout.device;
        Buffer reducedB = device.doubles(layout.reducedRows());
        Buffer reducedX = device.doubles(layout.reducedRows());
        Buffer spikes = device.doubles(2L * layout.separator * layout.lengthFor(layout.kindCount));
        names = Script.names()
                .with(layout.names())
                .with("values", values)
                .with("band", device.doubles(layout.bandLength))
                .with("spikes", spikes)
                .with("scales", device.doubles(layout.lengthFor(layout.kindCount)))
                .with("pivots", device.ints(layout.lengthFor(layout.kindCount)))
                .with("reaches", device.ints(layout.kindCount))
                .with("edges", device.doubles(3L * layout.separator * layout.reducedRows()))
                .with("reducedB", reducedB)
                .with("reducedX", reducedX)
                .with("b", right)
                .with("x", solution);
        ArrayRef work = layout.inPlace ? solution : layout.work();
        names.with("work", work);
        Box partitions = Box.of(layout.partitions);
        String sample = "int p = samples[i];\n" + BandScripts.BAND;
        List<Launch> factoring = new ArrayList<>();
        List<Launch> solving = new ArrayList<>();
        int w = layout.bandwidth;
        Box kinds = Box.of(layout.kindCount);
        factoring.add(layout.team.loop(
                device,
                kernel("band_scatter"),
                script(sample + BandScripts.SCATTER).writes("band", "spikes", "scales"),
                kinds,
                layout.longest,
                layout.team.share(15L * w + 2L * layout.separator + 10)));
        factoring.add(layout.team.loop(
                device,
                kernel("band_factor"),
                script(sample + BandScripts.ELIMINATE).writes("band", "pivots", "reaches"),
                kinds,
                layout.longest,
                3 + w + 3 * layout.team.share(w, 2L * w) + layout.team.share(11L * w)));
        UnrolledSweep unrolled = UnrolledSweep.of(layout);
        names.with(unrolled.names());
        String general = "int p = i;\n" + BandScripts.BAND + "if (!" + UnrolledSweep.COVERS + ") {\n"
                + BandScripts.gather(layout) + BandScripts.SWEEPS + "}\n";
        solving.add(device.launch(
                kernel("band_unrolled").run(script(unrolled.text(layout)).writes("work")), Box.of(unrolled.items())));
        solving.add(sweeps("band_sweep", script(general).with("vector", work), partitions));
        BandedLayout reduced = layout.reduced;
        if (reduced != null) {
            Buffer schur = device.doubles(reduced.pattern.columns().length);
            names.with("schur", schur).with("schurStarts", device.constant(reduced.pattern.rowStarts()));
            BandedLu inner = new BandedLu(reduced, schur, rowSums == null ? null : reducedB);
            Script spike = script(sample + "int at = j * plane + kept;\n" + BandScripts.SWEEPS)
                    .with("vector", spikes);
            factoring.add(sweeps("band_spikes", spike, Box.of(layout.kindCount, 2 * layout.separator)));
            factoring.add(onSeparators("band_schur", script(BandScripts.SCHUR).writes("edges", "schur")));
            solving.add(onSeparators("band_reduce", script(BandScripts.REDUCE).writes("reducedB")));
            if (rowSums != null) {
                factoring.add(() -> right.set(rowSums));
                factoring.add(() -> solution.set(rowSums));
                factoring.addAll(solving);
                factoring.add(
                        onSeparators("band_balance", script(BandScripts.BALANCE).writes("schur")));
            }
            factoring.add(inner::compute);
            solving.add(() -> inner.solve(reducedB, reducedX));
        }
        boolean innerApart = layout.inPlace && layout.sharesWidely();
        if (innerApart) {
            solving.add(finishInner(spikes, reducedX));
        }
        names.with("innerEnd", innerApart ? layout.partitions - 1 : 0);
        solving.add(device.launch(
                kernel("band_finish")
                        .by(layout.team)
                        .run(script(BandScripts.finish(layout)).writes("x")),
                partitions));
        factor = Launch.sequence(factoring);
        solve = Launch.sequence(solving);
    }

    /** {@link BandScripts#finish} for the inner partitions as rows of one plane, which SIMD suits. */
    private Launch finishInner(Buffer spikes, Buffer reducedX) {
        int separator = layout.separator;
        Element x = solution.matrix(0, layout.innerLength());
        Expr value = x.get();
        for (int k = 0; k < 2 * separator; k++) {
            Element spike = spikes.matrix(k * layout.lengthFor(layout.kindCount) + layout.longest, 0);
            value = value.minus(spike.get()
                    .times(reducedX.fixed(k - separator)
                            .withStride(1, separator)
                            .get()));
        }
        return layout.device.launch(
                new Kernel("band_finish_inner").frequent().store(x, value),
                Box.of(layout.innerLength() - separator).with(1, 1, layout.partitions - 1));
    }

    private Script script(String text) {
        return new Script(text).with(names);
    }

    private Kernel kernel(String name) {
        return new Kernel(name).costing(layout.longest * Math.min(layout.bandwidth, 4));
    }

    private Launch sweeps(String name, Script script, Box box) {
        return layout.team.loop(
                layout.device,
                kernel(name),
                script.writes("vector"),
                box,
                2 * layout.longest,
                5 + 3 * layout.team.share(2L * layout.bandwidth));
    }

    /** From now on, factoring also writes the whole inverse to the buffer that this returns. The layout must be {@link BandedLayout#whole whole}. */
    public Buffer keepInverse() {
        Buffer inverse = layout.device.doubles((long) layout.longest * layout.longest);
        Script column = script("int p = 0;\n" + BandScripts.BAND + BandScripts.UNIT_COLUMN + BandScripts.SWEEPS)
                .with("vector", inverse);
        factor = Launch.sequence(List.of(factor, sweeps("band_inverse", column, Box.of(1, layout.longest))));
        return inverse;
    }

    /** x = inverse·b, with one thread for each row. */
    public static Task timesInverse(BandedLayout layout, ArrayRef inverse, Buffer b, Buffer x) {
        Script script = new Script(BandScripts.TIMES_INVERSE)
                .with(layout.names())
                .with("inverse", inverse)
                .with("b", b)
                .with("x", x)
                .writes("x");
        return new Task(new Kernel("times_inverse").run(script).costing(layout.longest / 2), Box.of(layout.longest));
    }

    private Launch onSeparators(String name, Script script) {
        return layout.device.launch(
                new Kernel(name).run(script).costing(layout.separator), Box.of(layout.reducedRows()));
    }

    @Override
    public void compute() {
        factor.run();
    }

    @Override
    public void solve(Buffer b, Buffer x) {
        right.set(b);
        solution.set(x);
        solve.run();
    }
}
