package org.molten.solver.nonlinear;

import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.operator.Operator;
import org.molten.discretizations.operator.Remainder;
import org.molten.kernels.Buffer;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Task;
import org.molten.kernels.Totals;
import org.molten.kernels.expr.Expr;
import org.molten.solver.linear.Point;
import org.molten.solver.linear.Vectors;
import org.molten.solver.linear.Workspace;

/**
 * Measures the residual of a corrected stage against what an error within the tolerance would leave. A matrix that is
 * stiffer than the Jacobian makes corrections small however wrong the stage is, and only the residual shows that.
 *
 * <p>After an exact solve, a row with the time derivative m·u_t may keep a residual of m·w/γ for the tolerance w, and its
 * rounding errors. That bounds the error wherever the equation damps, however stiffly. An iterative solver leaves a rough
 * error, whose residual is much larger. It is allowed |J|·w, with the Jacobian J of the corrected value, but the part of the
 * residual that comes from reactions is still held to the first bound.
 */
final class ResidualTest {
    /** Rounding a solution, and the sums that make a row, leaves a residual of up to this share of |J|·|u|. */
    private static final double ROUNDING = 4 * Changes.ROUNDING;

    /** On a fine grid, rounding can keep corrections as large as this share of the solution. */
    private static final double NOISE = 1e-9;

    /** A nearly singular matrix magnifies it. Beyond this share a failure serves the user better than the result. */
    private static final double LOUDEST_NOISE = 1e-5;

    private final Operator operator;
    private final Workspace workspace;
    private final Tolerance tolerance;
    private final int components;
    private final int parts;
    private final boolean constantJacobian;
    private final @Nullable Remainder remainder;
    private final double[] allowed;
    private final Totals misfit;
    private final Totals effects;
    private final Launch measure;
    private final Launch compare;
    private boolean evaluated;

    ResidualTest(Operator operator, Vectors vectors, Tolerance tolerance) {
        this.operator = operator;
        this.tolerance = tolerance;
        workspace = vectors.workspace();
        Model model = operator.model();
        components = model.components();
        parts = model.unknowns().parts();
        constantJacobian = model.structure().constantJacobian();
        remainder = constantJacobian ? null : operator.remainder().orElse(null);
        allowed = new double[2 * components + 1];
        misfit = new Totals(vectors.device(), 1);
        effects = new Totals(vectors.device(), 2 * components);
        Expr bound = workspace.columns().element().get().plus(Expr.of(Double.MIN_NORMAL));
        measure = Launch.lazily(() -> vectors.launch(new Kernel("misfit")
                .largest(misfit, 0, workspace.rows().element().get().over(bound))));
        Layout layout = model.grid().block();
        compare = Launch.lazily(() -> vectors.device()
                .launch(IntStream.range(0, components)
                        .mapToObj(c -> new Task(
                                new Kernel("effects")
                                        .largest(
                                                effects,
                                                2 * c,
                                                layout.field(workspace.rows(), c)
                                                        .get())
                                        .largest(
                                                effects,
                                                2 * c + 1,
                                                layout.field(workspace.columns(), c)
                                                        .get()),
                                model.equationBox(c)))
                        .toList()));
    }

    void assembledAt(double t, Buffer u) {
        if (remainder != null) {
            remainder.assembledAt(t, u);
        }
    }

    /**
     * The largest residual at the corrected point, in units of what is allowed. If the corrections have {@code stalled} at
     * the level of rounding, so much error is allowed too. A constant Jacobian cannot be out of date: each correction is then
     * the residual itself, seen through the true matrix, and there is nothing more to measure.
     */
    double misfit(Point point, double gamma, Changes changes, boolean exact, boolean stalled) {
        evaluated = false;
        if (constantJacobian) {
            return 0;
        }
        if (remainder != null && !stalled && (remainder.isWhole() || !exact)) {
            allow(changes, gamma, true, false);
            double ofReactions = remainder.measure(point.t(), point.u(), workspace.columns(), allowed);
            if (remainder.isWhole() || !(ofReactions <= 1)) {
                return ofReactions;
            }
        }
        allow(changes, gamma, exact, stalled);
        evaluated = true;
        return residualOverAllowed(point);
    }

    private double residualOverAllowed(Point point) {
        operator.moveTo(point.t(), point.u(), point.k());
        operator.residual(workspace.rows());
        operator.sensitivity(allowed, workspace.columns());
        measure.run();
        return misfit.read()[0];
    }

    /** Whether the last measurement left the corrected point's residual in the workspace. */
    boolean hasEvaluated() {
        return evaluated;
    }

    private void allow(Changes changes, double gamma, boolean strict, boolean stalled) {
        for (int c = 0; c < components; c++) {
            int unknown = c / parts;
            double rounding = ROUNDING * changes.scales[unknown] + Double.MIN_NORMAL;
            double error = Math.max(rounding, tolerance.at(unknown, changes.scales[unknown]));
            error = stalled ? Math.max(error, changes.amounts[unknown]) : error;
            allowed[c] = strict ? rounding : error;
            allowed[components + c] = error / gamma;
        }
        // A row with no time derivative has no strict bound, so it gets the relative tolerance in place of rounding.
        allowed[2 * components] = strict ? Math.max(1, (stalled ? NOISE : tolerance.tightest()) / ROUNDING) : 1;
    }

    /**
     * Whether rounding explains why the unsettled unknowns' corrections have stalled. An unknown that should be zero has no
     * scale but its own noise, so its correction is also compared with all the terms of its equation.
     */
    boolean isNoise(Point point, double gamma, Changes changes, ConvergenceTest test) {
        double[] largest = null;
        for (int c = 0; c < components; c++) {
            int unknown = c / parts;
            if (!test.isSettled(unknown)
                    && changes.sizes[unknown] > 1
                    && changes.amounts[unknown] > NOISE * changes.scales[unknown]) {
                largest = largest == null ? effects(point, gamma, changes) : largest;
                // Terms that have overflowed are no yardstick.
                if (!(largest[2 * c] <= NOISE * largest[2 * c + 1] && Double.isFinite(largest[2 * c + 1]))) {
                    return isSolvedToRounding(point, gamma, changes, test);
                }
            }
        }
        return true;
    }

    /** Whether no stored value could have a much smaller residual, and the corrections are at least small. */
    private boolean isSolvedToRounding(Point point, double gamma, Changes changes, ConvergenceTest test) {
        for (int c = 0; c < components; c++) {
            int unknown = c / parts;
            if (!test.isSettled(unknown) && changes.amounts[unknown] > LOUDEST_NOISE * changes.scales[unknown]) {
                return false;
            }
            allowed[c] = ROUNDING * changes.scales[unknown];
            allowed[components + c] = allowed[c] / gamma;
        }
        allowed[2 * components] = 1;
        return residualOverAllowed(point) <= 1;
    }

    /** For each equation, the most that the correction changes it by, and the size of its terms. */
    private double[] effects(Point point, double gamma, Changes changes) {
        operator.moveTo(point.t(), point.u(), point.k());
        effect(changes.amounts, gamma, workspace.rows());
        effect(changes.scales, gamma, workspace.columns());
        compare.run();
        return effects.read();
    }

    private void effect(double[] ofUnknowns, double gamma, Buffer result) {
        for (int c = 0; c < components; c++) {
            allowed[c] = ofUnknowns[c / parts];
            allowed[components + c] = allowed[c] / gamma;
        }
        allowed[2 * components] = 1;
        operator.sensitivity(allowed, result);
    }
}
