package org.molten.solver.linear;

import java.util.stream.IntStream;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.operator.Colouring;
import org.molten.discretizations.operator.Operator;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Scalar;
import org.molten.kernels.Script;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Op;

/**
 * Reveals a Jacobian by its products with vectors of zeros and ones: one for each component and each pair of colours.
 * It uses both scratch vectors.
 */
final class Prober {
    private final Operator operator;
    private final Colouring across;
    private final Colouring up;
    private final int components;
    private final Buffer probe;
    private final Buffer product;
    private final Scalar colourX = new Scalar();
    private final Scalar colourY = new Scalar();
    private final Scalar component = new Scalar();
    private final Scalar anyColour = new Scalar();
    private final Launch fill;

    Prober(Operator operator, Vectors vectors, Colouring across, Colouring up) {
        this.operator = operator;
        this.across = across;
        this.up = up;
        Device device = operator.device();
        Grid grid = operator.model().grid();
        components = operator.model().components();
        probe = vectors.scratch(0);
        product = vectors.scratch(1);
        int lines = components * grid.ny();
        Expr ownX = device.constant(
                        IntStream.range(0, grid.nx()).map(across::of).toArray())
                .element()
                .get();
        Expr ownY = ofLine(device, IntStream.range(0, lines).map(line -> up.of(line % grid.ny())));
        Expr ownComponent = ofLine(device, IntStream.range(0, lines).map(line -> line / grid.ny()));
        Expr chosen = Expr.apply(Op.MAX, anyColour.expr(), is(ownX, colourX).times(is(ownY, colourY)));
        fill = device.launch(
                new Kernel("probe")
                        .store(
                                probe.grid(0, grid.nx()),
                                is(ownComponent, component).times(chosen)),
                Box.of(grid.nx(), lines));
    }

    private static Expr ofLine(Device device, IntStream values) {
        return new Element(device.constant(values.toArray()), 0, 1, 0, 0).get();
    }

    private static Expr is(Expr value, Scalar wanted) {
        return Expr.apply(Op.EQUAL, value, wanted.expr());
    }

    /** Binds the vectors {@code probe} and {@code product}, and the probe's {@code component}, {@code colourX} and {@code colourY}. */
    Script names() {
        return new Script("")
                .with("probe", probe)
                .with("product", product)
                .with("component", component)
                .with("colourX", colourX)
                .with("colourY", colourY);
    }

    /** Sets up each probe in turn. */
    void forEachColour(Launch action) {
        anyColour.set(0);
        for (int k = 0; k < components * up.count() * across.count(); k++) {
            int line = k / across.count();
            int column = line / up.count();
            colourX.set(k % across.count());
            colourY.set(line % up.count());
            component.set(column);
            fill.run();
            action.run();
        }
    }

    /** Probes with all of a component's nodes, which gives row sums. Stencils act on differences, so nothing cancels. */
    void chooseWhole(int column) {
        anyColour.set(1);
        component.set(column);
        fill.run();
    }

    /** (a·K + b·M)·probe. */
    Buffer multiply(double a, double b) {
        operator.multiply(a, b, probe, product);
        return product;
    }
}
