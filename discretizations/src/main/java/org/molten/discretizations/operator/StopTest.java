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
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Scalar;
import org.molten.kernels.Slot;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/** Evaluates a condition on the device, and reads back only whether it holds at any node. */
public final class StopTest {
    private final Device device;
    private final GridFunctions functions;
    private final Slot state = new Slot();
    private final Scalar time = new Scalar();
    private final List<Launch> launches = new ArrayList<>();
    private final Buffer result;
    private final double[] host = new double[1];
    private final Launch all;

    public StopTest(Expr condition, GridFunctions functions, Device device) {
        this.device = device;
        this.functions = functions;
        result = device.doubles(1);
        launch(new Kernel("stop_test").largest(result, 0, lower(condition)));
        all = Launch.sequence(launches);
    }

    public boolean holds(double t, Buffer u) {
        time.set(t);
        state.set(u);
        all.run();
        device.read(result, host);
        return host[0] > 0;
    }

    private void launch(Kernel kernel) {
        launches.add(device.launch(kernel, Location.NODES.box(functions.grid())));
    }

    private Expr alongAxis(int axis, double[] values) {
        return new Element(device.constant(values), 1 - axis, axis, 0, 0).get();
    }

    private Expr lower(Expr expr) {
        Grid grid = functions.grid();
        return Graphs.substitute(expr, Object.class, symbol -> {
            if (symbol instanceof Jet jet) {
                return state.grid(jet.component() * grid.size(), grid.nx()).get();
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
        Buffer value = device.doubles(2);
        Expr term = lower(measure.term());
        if (measure.kind() == Measure.Kind.MAX || measure.kind() == Measure.Kind.MIN) {
            // Reductions give the largest magnitude, so the term is first shifted to be positive.
            double sign = measure.kind() == Measure.Kind.MAX ? 1 : -1;
            Expr shift = value.fixed(1).get();
            launch(new Kernel("stop_bound").largest(value, 1, term));
            launch(new Kernel("stop_extreme").largest(value, 0, term.times(sign).plus(shift)));
            return value.fixed(0).get().minus(shift).times(sign);
        }
        for (int axis = 0; axis < functions.grid().dimensions(); axis++) {
            term = term.times(alongAxis(
                    axis,
                    measure.kind() == Measure.Kind.MEAN
                            ? functions.quadratureWeights(axis)
                            : functions.interpolationWeights(
                                    axis, measure.point().get(axis))));
        }
        launch(new Kernel("stop_sum").sum(value, 0, term));
        return value.fixed(0).get();
    }
}
