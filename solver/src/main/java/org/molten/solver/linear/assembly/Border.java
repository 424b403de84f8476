package org.molten.solver.linear.assembly;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.operator.Sparsity;
import org.molten.kernels.ArrayRef;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Script;
import org.molten.kernels.Slot;

/** The entries of a shared matrix that couple this rank's rows to other ranks' nodes. They are read off the probes that reveal all others. */
public final class Border {
    private static final String EXTRACT = """
            if (colours0[i] == (int) colour0 && colours1[i] == (int) colour1 && colours2[i] == (int) colour2 && components[i] == (int) component) {
            values[i] = fabs(product[rows[i]]) < INFINITY ? product[rows[i]] : 0.0;
            }
            """;
    private static final String SUBTRACT = """
            double sum = 0.0;
            for (int e = starts[i]; e < starts[i + 1]; e++) { sum += values[e] * x[places[e]]; }
            target[rows[starts[i]]] -= sum;
            """;

    private final Device device;
    private final List<Sparsity.Beyond> entries;
    private final int[] rows;

    /** Where the entries of each row that has any begin. */
    private final int[] starts;

    private final Buffer[] parts = new Buffer[2];
    private final Buffer sum;
    private final Slot part = new Slot();
    private final Slot rowSums = new Slot();
    private final Launch extract;
    private final Launch leaveOut;

    Border(List<Sparsity.Beyond> entries, Layout whole, StageMatrix matrix, Prober prober, Buffer product) {
        this.entries = entries;
        device = matrix.device();
        rows = entries.stream().mapToInt(Sparsity.Beyond::row).toArray();
        starts = IntStream.rangeClosed(0, rows.length)
                .filter(e -> e == 0 || e == rows.length || rows[e] != rows[e - 1])
                .toArray();
        Arrays.setAll(parts, unused -> device.doubles(rows.length));
        sum = matrix.track(parts[0], parts[1]);
        Script script = new Script(EXTRACT)
                .with(prober.names())
                .with("rows", device.constant(rows))
                .with(
                        "components",
                        device.constant(columns().map(whole::component).toArray()))
                .with("product", product)
                .with("values", part)
                .writes("values");
        IntStream.range(0, Box.AXES)
                .forEach(axis -> script.with(
                        "colours" + axis,
                        device.constant(columns()
                                .map(column -> prober.colourings().get(axis).of(whole.position(column, axis)))
                                .toArray())));
        extract = device.launch(new Kernel("border").run(script), Box.of(rows.length));
        leaveOut = subtracting(part, device.constant(new double[] {1}), column -> 0, rowSums);
    }

    /** Each entry's column in the whole grid. */
    public IntStream columns() {
        return entries.stream().mapToInt(Sparsity.Beyond::column);
    }

    /** Takes the entries of K (0) or M (1) that the last probe has revealed. */
    void extract(int which) {
        part.set(parts[which]);
        extract.run();
    }

    /** Makes the row sums of K or M those of the block alone. */
    void leaveOutOf(int which, Buffer sums) {
        part.set(parts[which]);
        rowSums.set(sums);
        leaveOut.run();
    }

    /** A launch that copies the entries of K + M/γ, for the γ that was summed last. */
    public Launch keeping(Buffer values) {
        return device.launch(
                new Kernel("copy").store(values.element(), sum.element().get()), Box.of(rows.length));
    }

    /** A launch that subtracts the product of some values of these entries with x, which has each column at some {@code place}. */
    public Launch subtracting(ArrayRef values, Buffer x, IntUnaryOperator place, ArrayRef target) {
        Script script = new Script(SUBTRACT)
                .with("starts", device.constant(starts))
                .with("rows", device.constant(rows))
                .with("places", device.constant(columns().map(place).toArray()))
                .with("values", values)
                .with("x", x)
                .with("target", target)
                .writes("target");
        return device.launch(new Kernel("border_product").run(script), Box.of(starts.length - 1));
    }
}
