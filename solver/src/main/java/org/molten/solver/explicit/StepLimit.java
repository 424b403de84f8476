package org.molten.solver.explicit;

import org.molten.discretizations.model.Model;
import org.molten.discretizations.operator.ExplicitOperator;
import org.molten.schemes.ExplicitLimits;
import org.molten.schemes.Tableau;
import org.molten.solver.archive.Archive;
import org.molten.solver.control.Control;
import org.molten.solver.control.State;
import org.molten.solver.linear.Vectors;

/** The longest stable step of an explicit scheme. It is measured again when it may have changed enough to matter. */
final class StepLimit {
    /** The spectral radius is estimated from below, and may grow before the next estimate. */
    private static final double SAFETY = 0.9;
    /** An estimate costs about three steps. It is renewed after the first of these, and while it holds after ever more. */
    private static final int FIRST_LIFE = 16;

    private static final int LONGEST_LIFE = 256;

    private final SpectralRadius radius;
    private final boolean constant;
    private final double reach;
    private double step = Double.NaN;
    private double life = FIRST_LIFE;
    private double age;

    StepLimit(ExplicitOperator operator, Vectors vectors, Tableau scheme, Control control) {
        radius = new SpectralRadius(operator, vectors, control);
        Model model = operator.model();
        constant = model.structure().constantJacobian();
        ExplicitLimits limits = ExplicitLimits.of(scheme);
        boolean damped = model.grid().dimensions() == 0 || model.structure().diffusive();
        // A scheme of order 1 or 2 amplifies every wave a little, and has only the real limit to go by.
        reach = damped || limits.imaginary() < 1 ? limits.real() : Math.min(limits.real(), limits.imaginary());
    }

    /** NaN if the rates are not finite near this state. */
    double at(double t, State state, State spare) {
        if (Double.isNaN(step) || (!constant && age >= life)) {
            double fresh = SAFETY * reach / radius.at(t, state, spare);
            life = Math.abs(Math.log(fresh / step)) < 1 - SAFETY ? Math.min(LONGEST_LIFE, 2 * life) : FIRST_LIFE;
            step = fresh;
            age = 0;
        }
        return step;
    }

    /** Whether a step is so far beyond the limit that it is surely unstable. */
    boolean isExceededBy(double h) {
        return SAFETY * h > step;
    }

    /** A rejected step may be the first sign of stiffness. */
    void count(boolean accepted) {
        age += accepted ? 1 : life / 2;
    }

    void forget() {
        step = constant ? step : Double.NaN;
    }

    void exchange(Archive archive) {
        step = archive.number("limit.step", step);
        life = archive.number("limit.life", life);
        age = archive.number("limit.age", age);
    }
}
