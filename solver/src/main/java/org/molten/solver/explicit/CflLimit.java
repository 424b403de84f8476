package org.molten.solver.explicit;

import java.util.Optional;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.operator.KernelOperator;
import org.molten.kernels.Buffer;
import org.molten.schemes.ExplicitLimits;
import org.molten.schemes.Tableau;
import org.molten.solver.linear.Vectors;

/** The longest step with which a scheme makes no new extremum at a shock, from the wave speeds at every node. */
final class CflLimit {
    /** A step this much longer than that limit is still stable on smooth solutions. */
    static final double LINEAR_MARGIN = 1.5;

    private final KernelOperator rates;
    private final Vectors vectors;
    private final double eulerSteps;

    private CflLimit(Model model, Vectors vectors, Tableau scheme) {
        this.vectors = vectors;
        rates = new KernelOperator(model.evaluating(model.cflRates(), false), vectors.device());
        ExplicitLimits limits = ExplicitLimits.of(scheme);
        // A scheme that is not strongly stable is at least stable, on the disc that Euler's is stable on, at about this
        // length.
        eulerSteps = limits.monotone() > 0 ? limits.monotone() : limits.real() / 2;
    }

    static Optional<CflLimit> of(Model model, Vectors vectors, Tableau scheme) {
        return model.structure().shocks() ? Optional.of(new CflLimit(model, vectors, scheme)) : Optional.empty();
    }

    /** It spoils the workspace. */
    double at(double t, Buffer u) {
        rates.moveTo(t, u, u);
        rates.residual(vectors.workspace().rows());
        return eulerSteps / vectors.largest(vectors.workspace().rows());
    }
}
