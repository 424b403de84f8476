package org.molten.discretizations.operator;

import java.util.Optional;
import java.util.function.IntPredicate;
import org.molten.discretizations.model.Model;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;

/** The residual F(t, u, k) of a model on a device, with k for u_t, and products with its Jacobian. */
public interface Operator {
    Model model();

    Device device();

    /** Chooses the point for the calls below. Call it again whenever u or k changes. */
    void moveTo(double t, Buffer u, Buffer k);

    void residual(Buffer result);

    /** result = (a·∂F/∂u + b·∂F/∂k)·v. */
    void multiply(double a, double b, Buffer v, Buffer result);

    /**
     * The most that each row of F can change, to first order, if every entry of each component c changes by up to
     * {@code changes[c]} in u, and by up to {@code changes[components + c]} in k. Rows with no time derivative are
     * also multiplied by the last of the {@code changes}.
     */
    void sensitivity(double[] changes, Buffer result);

    /** Writes the k for which F is zero, with no solve. Every row must be an explicit equation. */
    void rate(Buffer result);

    /** Shortens the parts of a Newton correction that would overshoot a stored quantity. */
    default void damp(Buffer correction) {}

    /** Rows that are not {@code wanted} may be left empty. */
    Sparsity sparsity(IntPredicate wanted);

    /** The same problem with the narrowest stencils, for products alone. */
    default KernelOperator compact() {
        return new KernelOperator(model().compact(), device());
    }

    /** A cheap way to follow the residual through a correction, if the model has reactions that are not linear. */
    default Optional<Remainder> remainder() {
        return Optional.empty();
    }
}
