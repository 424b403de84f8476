package org.molten.solver.linear.assembly;

import java.util.Optional;
import java.util.function.BiConsumer;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Script;
import org.molten.kernels.Slot;
import org.molten.kernels.SparseLibrary;
import org.molten.solver.linear.Point;

/** Multiplies by the exact stage matrix in compressed rows. */
public final class AssembledProduct {
    private static final String PRODUCT = """
            double sum = 0.0;
            for (int e = rowStarts[i]; e < rowStarts[i + 1]; e++) { sum += values[e] * x[columns[e]]; }
            y[i] = sum;
            """;

    private final Assembly assembly;
    private final Buffer values;
    private final BiConsumer<Buffer, Buffer> product;
    private double summedFor;

    public AssembledProduct(Assembly assembly, Optional<SparseLibrary> library) {
        this.assembly = assembly;
        StageMatrix matrix = assembly.matrix();
        values = matrix.allocateValues();
        product = library.map(vendor -> vendor.product(matrix.pattern(), values))
                .orElseGet(() -> ownProduct(matrix, values));
    }

    private static BiConsumer<Buffer, Buffer> ownProduct(StageMatrix matrix, Buffer values) {
        Slot x = new Slot();
        Slot y = new Slot();
        Script script = matrix.pattern()
                .script(matrix.device(), PRODUCT)
                .with("values", values)
                .with("x", x)
                .with("y", y)
                .writes("y");
        Launch launch = matrix.device()
                .launch(
                        new Kernel("sparse_product").run(script).costing(8),
                        Box.of(matrix.pattern().rows()));
        return (from, to) -> {
            x.set(from);
            y.set(to);
            launch.run();
        };
    }

    public void update(Point point) {
        assembly.update(point);
        summedFor = 0;
    }

    public void multiply(double gamma, Buffer v, Buffer result) {
        if (gamma != summedFor) {
            assembly.matrix().writeSum(gamma, values);
            summedFor = gamma;
        }
        product.accept(v, result);
    }
}
