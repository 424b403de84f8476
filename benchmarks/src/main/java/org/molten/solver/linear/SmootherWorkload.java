package org.molten.solver.linear;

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
        LevelOperator level = new LevelOperator(
                device, NumberType.FLOAT, grid, 1, term -> term % 2 == 1 || term == LevelOperator.SUM);
        Buffer result = level.allocateVector();
        device.launch(
                        new Kernel("fill").store(level.coefficients.element(), Expr.ONE.negate()),
                        Box.line(level.coefficients.length()))
                .run();
        Scalar one = new Scalar();
        one.set(1);
        return device.launch(level.sweep(level.iterate(), one, one, c -> level.field(result, c)), level.box());
    }
}
