package org.molten.solver.linear.multigrid;

import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Totals;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Op;

/** Whether a scalar level's matrix, and what a cycle makes of a right side of size 1, lie well within the range of floats. */
final class FloatRange {
    private static final double LEAST = 1e-12;
    private static final double MOST = 1e22;

    /** The matrix magnifies a result's rounding by up to its condition number. Past this, that spoils Krylov residuals. */
    private static final double WORST_CONDITION = 3e5;

    private final Totals results;
    private double[] extremes = new double[4];
    private final Launch measure;
    private final Launch measureStiffness;

    FloatRange(Level level) {
        results = new Totals(level.device, extremes.length);
        Expr mass = level.coefficient(0, 0, Level.MASS).map(Op.ABS);
        Expr diagonal = level.diagonal(0, 0).map(Op.ABS);
        Expr weak = diagonal.less(Expr.of(LEAST));
        Kernel sizes = new Kernel("float_range")
                .largest(results, 0, diagonal)
                .largest(results, 1, mass)
                .largest(results, 2, weak.select(Expr.ONE.over(mass), Expr.ZERO));
        measure = level.device.launch(sizes, level.layout.box());
        // The sides' rows have no mass.
        measureStiffness =
                level.device.launch(new Kernel("stiffness").largest(results, 3, diagonal.over(mass)), level.interior());
    }

    void measure() {
        measure.run();
        measureStiffness.run();
        extremes = results.read();
    }

    /** Where K is too small, M/γ must make up for it. */
    boolean holds(double gamma) {
        return extremes[0] + extremes[1] / gamma < MOST
                && extremes[2] * Math.max(1, gamma) < 1 / LEAST
                && gamma > 1 / MOST
                && gamma < MOST;
    }

    /** Whether a cycle is also precise enough to precondition a Krylov method. */
    boolean isWellConditioned(double gamma) {
        return gamma * extremes[3] < WORST_CONDITION;
    }
}
