package org.molten.discretizations.operator;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.model.Model;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Reduction;
import org.molten.kernels.Slot;
import org.molten.kernels.Task;
import org.molten.kernels.Totals;
import org.molten.kernels.expr.Expr;

/** Evaluates expressions in the solution on the device, and reads back only one number for each. */
public final class Functionals {
    private final Layout layout;
    private final KernelOperator operator;
    private final Buffer fields;
    private final Totals totals;
    private final Launch join;
    private final Slot target = new Slot();
    private final Map<List<Integer>, Launch> copies = new HashMap<>();

    public Functionals(Model model, List<Expr> exprs, Device device) {
        layout = model.grid().block();
        operator = new KernelOperator(model.evaluating(exprs, false), device);
        fields = device.doubles((long) exprs.size() * layout.length());
        totals = new Totals(device, exprs.size());
        join = device.launch(IntStream.range(0, exprs.size())
                .mapToObj(k -> new Task(
                        new Kernel("gauge")
                                .reduce(
                                        Reduction.Kind.MAX,
                                        totals,
                                        k,
                                        layout.field(fields, k).get()),
                        layout.box()))
                .toList());
    }

    /** The greatest value of each, which for a condition is 1 if it holds anywhere; NaN if any is. The next call overwrites the array. */
    public double[] at(double t, Buffer u, Buffer rate) {
        operator.moveTo(t, u, rate);
        operator.residual(fields);
        join.run();
        return totals.read();
    }

    /** Writes one expression's last values into a component of u. */
    public void copy(int expr, Buffer u, int component) {
        target.set(u);
        copies.computeIfAbsent(
                        List.of(expr, component),
                        unused -> operator.device()
                                .launch(
                                        new Kernel("assign")
                                                .store(
                                                        layout.field(target, component),
                                                        layout.field(fields, expr)
                                                                .get()),
                                        layout.box()))
                .run();
    }
}
