package org.molten.solver.linear.krylov;

/** Ends an iteration once the residual has fallen by {@code reduction}, or after {@code limit} iterations. */
public record Criterion(double reduction, int limit) {
    /** False also after a breakdown, which leaves NaN. */
    boolean goesOn(int iterations, double residual, double first) {
        return iterations < limit && residual > reduction * first;
    }

    LinearResult result(int iterations, double residual, double first) {
        return new LinearResult(iterations, residual, residual <= reduction * first && Double.isFinite(first));
    }
}
