package org.molten.discretizations.operator;

import java.util.ArrayList;
import java.util.List;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.GridFunctions;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Measure;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Reduction;
import org.molten.kernels.Scalar;
import org.molten.kernels.Slot;
import org.molten.kernels.Totals;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/** Evaluates a condition on the device, and reads back only whether it holds at any node. */
public final class StopTest {
    private final Device device;
    private final GridFunctions functions;
    private final Slot state = new Slot();
    private final Scalar time = new Scalar();
    private final List<Launch> launches = new ArrayList<>();
    private final Totals result;
    private final Launch all;

    public StopTest(Expr condition, GridFunctions functions, Device device) {
        this.device = device;
        this.functions = functions;
        result = new Totals(device, 1);
        launch(new Kernel("stop_test").largest(result, 0, lower(condition)));
        all = Launch.sequence(launches);
    }

    /** 1 if it holds anywhere, 0 if not, and NaN if it compares a value that is not a number. */
    public double truth(double t, Buffer u) {
        time.set(t);
        state.set(u);
        all.run();
        return result.read()[0];
    }

    private void launch(Kernel kernel) {
        launches.add(device.launch(kernel, Location.NODES.box(functions.grid())));
    }

    private Expr alongAxis(int axis, double[] values) {
        return device.constant(values).along(axis).get();
    }

    private Expr lower(Expr expr) {
        Grid grid = functions.grid();
        return Graphs.substitute(expr, Object.class, symbol -> {
            if (symbol instanceof Jet jet) {
                return grid.layout().field(state, jet.component()).get();
            }
            if (symbol instanceof Coordinate variable) {
                return variable == Coordinate.T
                        ? time.expr()
                        : alongAxis(
                                variable.index(), grid.axis(variable.index()).nodes());
            }
            return measure((Measure) symbol);
        });
    }

    private Expr measure(Measure measure) {
        Totals value = new Totals(device, 1);
        Expr term = lower(measure.term());
        if (measure.kind() == Measure.Kind.MAX || measure.kind() == Measure.Kind.MIN) {
            Reduction.Kind kind = measure.kind() == Measure.Kind.MAX ? Reduction.Kind.MAX : Reduction.Kind.MIN;
            launch(new Kernel("stop_extreme").reduce(kind, value, 0, term));
            return value.get(0);
        }
        boolean mean = measure.kind() == Measure.Kind.MEAN;
        double[] point =
                measure.point().stream().mapToDouble(Double::doubleValue).toArray();
        for (int axis = 0; axis < functions.grid().dimensions(); axis++) {
            term = term.times(alongAxis(
                    axis,
                    mean
                            ? functions.quadratureWeights(axis)
                            : functions.interpolationWeights(
                                    ((Jet) measure.term().data()).component(), axis, point)));
        }
        if (mean && functions.occupancy().isPresent()) {
            term = term.times(functions.occupancy().get().on(device));
        }
        launch(new Kernel("stop_sum").sum(value, 0, term));
        return value.get(0);
    }
}
