package org.molten.discretizations.operator;

import java.util.function.IntPredicate;
import org.molten.discretizations.model.Model;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;

/** The residual F(t, u, k) of a model on a device, with k for u_t, and products with its Jacobian. */
public interface Operator {
    Model model();

    Device device();

    /** Chooses the point for later residuals and products. Call it again whenever u or k changes. */
    void moveTo(double t, Buffer u, Buffer k);

    void residual(Buffer result);

    /** result = (a·∂F/∂u + b·∂F/∂k)·v. */
    void multiply(double a, double b, Buffer v, Buffer result);

    /** Rows that are not {@code wanted} may be left empty. */
    Sparsity sparsity(IntPredicate wanted);

    /** The same problem with the narrowest stencils, for products alone. Using it may undo this operator's {@link #moveTo}. */
    default KernelOperator compact() {
        return new KernelOperator(model().compact(), device());
    }
}
