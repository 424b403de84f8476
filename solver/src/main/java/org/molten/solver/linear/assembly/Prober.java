package org.molten.solver.linear.assembly;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.operator.Colouring;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Scalar;
import org.molten.kernels.Script;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Op;

/**
 * Fills a vector with zeros and ones, whose product with a matrix reveals some of its entries: one probe for each
 * component and each choice of a colour along every axis.
 */
public final class Prober {
    private final List<Colouring> colourings;
    private final int components;
    private final Scalar[] colours =
            Stream.generate(Scalar::new).limit(Box.AXES).toArray(Scalar[]::new);
    private final Scalar component = new Scalar();
    private final Scalar anyColour = new Scalar();
    private final Launch fill;

    public Prober(Device device, Layout layout, Buffer probe, int components, List<Colouring> colourings) {
        this(device, layout, probe, IntStream.range(0, components).toArray(), colourings);
    }

    /** The components of one of the {@code groups} are probed together, and {@code component} is then the group's number. */
    Prober(Device device, Layout layout, Buffer probe, int[] groups, List<Colouring> colourings) {
        this.colourings = colourings;
        components = Arrays.stream(groups).max().orElse(0) + 1;
        Expr coloured = Expr.ONE;
        for (int axis = 0; axis < Box.AXES; axis++) {
            Colouring colouring = colourings.get(axis);
            int[] ofNodes =
                    IntStream.range(0, colouring.size()).map(colouring::of).toArray();
            coloured = coloured.times(is(device.constant(ofNodes).along(axis).get(), colours[axis]));
        }
        Kernel kernel = new Kernel("probe").costing(groups.length);
        for (int c = 0; c < groups.length; c++) {
            kernel.store(
                    layout.field(probe, c),
                    is(Expr.of(groups[c]), component).times(anyColour.expr().max(coloured)));
        }
        fill = device.launch(kernel, layout.box());
    }

    private static Expr is(Expr value, Scalar wanted) {
        return Expr.apply(Op.EQUAL, value, wanted.expr());
    }

    /** Binds the probe's {@code component}, and its colours as {@code colour0}, {@code colour1} and {@code colour2}. */
    public Script names() {
        Script names = Script.names().with("component", component);
        IntStream.range(0, Box.AXES).forEach(axis -> names.with("colour" + axis, colours[axis]));
        return names;
    }

    int groups() {
        return components;
    }

    public Scalar colour(int axis) {
        return colours[axis];
    }

    public List<Colouring> colourings() {
        return colourings;
    }

    /** Sets up each probe in turn. */
    public void forEachColour(Launch action) {
        Layout choices =
                Layout.of(Box.of(Layout.eachAxis(axis -> colourings.get(axis).count())));
        anyColour.set(0);
        for (int choice = 0; choice < components * choices.length(); choice++) {
            for (int axis = 0; axis < Box.AXES; axis++) {
                colours[axis].set(choices.position(choice, axis));
            }
            component.set(choices.component(choice));
            fill.run();
            action.run();
        }
    }

    /** Probes with all of a component's nodes, which gives row sums. Stencils act on differences, so nothing cancels. */
    public void chooseWhole(int column) {
        anyColour.set(1);
        component.set(column);
        fill.run();
    }
}
