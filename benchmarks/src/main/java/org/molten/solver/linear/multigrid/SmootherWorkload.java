package org.molten.solver.linear.multigrid;

import java.util.List;
import org.molten.discretizations.grid.Grid;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.NumberType;
import org.molten.kernels.Scalar;
import org.molten.kernels.expr.Expr;

/** Reaches the package's own smoother for the benchmark. */
public final class SmootherWorkload {
    private SmootherWorkload() {}

    /** One sweep of a five-point operator. */
    public static Launch sweep(Device device, Grid grid) {
        Level level = new Level(
                device,
                NumberType.FLOAT,
                grid,
                1,
                term -> term == Level.MASS || List.of(0, 1, 2).contains(Level.axesOf(term)));
        Buffer result = level.allocateVector();
        device.launch(
                        new Kernel("fill").store(level.coefficients.element(), Expr.ONE.negate()),
                        Box.of(level.coefficients.length()))
                .run();
        Scalar one = Scalar.of(1);
        return device.launch(Smoother.sweep(level, level.iterate, one, one, c -> level.field(result, c)), grid.box());
    }
}
