package org.molten.solver.time;

import java.util.ArrayList;
import java.util.List;
import org.molten.discretizations.model.Model;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Scalar;
import org.molten.kernels.Slot;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Op;

/** Applies a Newton correction, and in the same pass measures it against each unknown's tolerance. */
final class Correction {
    private static final double ROUNDING = 1e-15;
    private static final double NOISE = 1e-9;
    private static final double CROSS_NOISE = 1e-14;

    /** The share of an adaptive step's tolerance that Newton's method may use. */
    static final double SHARE = 0.005;

    private final Device device;
    private final Scalar shift = new Scalar();
    private final Scalar floor = new Scalar();
    private final Scalar slope = new Scalar();
    private final Slot value = new Slot();
    private final Slot rate = new Slot();
    private final Buffer results;
    private final double[] measures;
    private final double[] scales;
    private final Launch update;
    private double tolerance;
    private double size;
    private boolean rounding;
    private boolean noise;

    Correction(Model model, Device device, Buffer delta) {
        this.device = device;
        int unknowns = model.unknowns().names().size();
        int length = model.size() / unknowns;
        results = device.doubles(2L * unknowns);
        measures = new double[2 * unknowns];
        scales = new double[unknowns];
        Expr change = delta.element().get();
        Expr next = value.element().get().minus(change);
        Expr weighted = change.over(floor.expr().plus(slope.expr().times(next.map(Op.ABS))));
        List<Launch> launches = new ArrayList<>();
        for (int k = 0; k < unknowns; k++) {
            Kernel kernel = new Kernel("correct")
                    .frequent()
                    .store(value.element(), next)
                    .store(
                            rate.element(),
                            rate.element().get().minus(shift.expr().times(change)))
                    .largest(results, 2 * k, weighted)
                    .largest(results, 2 * k + 1, next);
            launches.add(device.launch(kernel, new Box(k * length, (k + 1) * length, 0, 1)));
        }
        update = Launch.sequence(launches);
    }

    /** Measures against this share of each unknown's largest recent magnitude. */
    void useRelative(double share) {
        floor.set(1);
        slope.set(0);
        tolerance = share;
    }

    /** Measures each entry against a share of {@code atol + rtol·|u|}. */
    void usePointwise(double atol, double rtol) {
        floor.set(atol);
        slope.set(rtol);
        tolerance = 0;
    }

    /** g -= δ and k -= δ/γ. Updating k, not recomputing it from g, keeps it accurate when γ is tiny. */
    void apply(double gamma, Buffer g, Buffer k, double tightening) {
        shift.set(1 / gamma);
        value.set(g);
        rate.set(k);
        update.run();
        device.read(results, measures);
        double overall = 0;
        for (int c = 0; c < scales.length; c++) {
            overall = Math.max(overall, measures[2 * c + 1]);
        }
        size = Double.isFinite(overall) ? 0 : Double.NaN;
        rounding = true;
        noise = true;
        for (int c = 0; c < scales.length; c++) {
            double scale = Math.max(measures[2 * c + 1], scales[c]);
            double change = measures[2 * c] * (floor.get() + slope.get() * measures[2 * c + 1]);
            double own =
                    measures[2 * c] / (tightening * (tolerance > 0 ? tolerance * scale + Double.MIN_NORMAL : SHARE));
            size = Math.max(size, own);
            rounding &= change <= ROUNDING * scale + Double.MIN_NORMAL;
            noise &= own <= 1 || change <= NOISE * scale + CROSS_NOISE * overall;
        }
    }

    /** Remembers the magnitudes of a converged stage, so that a zero crossing does not tighten the tolerance. */
    void accept() {
        for (int c = 0; c < scales.length; c++) {
            scales[c] = Math.max(measures[2 * c + 1], 0.95 * scales[c]);
        }
    }

    double relativeTolerance() {
        return tolerance > 0 ? tolerance : SHARE * slope.get();
    }

    double largestScale() {
        double most = 0;
        for (double scale : scales) {
            most = Math.max(most, scale);
        }
        return most;
    }

    /** The last correction in units of the tolerance; NaN if the new value is not finite. */
    double size() {
        return size;
    }

    /** Whether it changed only last digits. */
    boolean isRounding() {
        return rounding;
    }

    /** Whether it is small enough for round-off to explain a failure to shrink. */
    boolean mayBeNoise() {
        return noise;
    }

    void exchange(Archive archive) {
        archive.numbers("newton.scales", scales);
        double saved = archive.number("newton.tolerance", tolerance);
        // A resumed run may have changed between fixed and adaptive steps.
        tolerance = saved > 0 && tolerance > 0 ? saved : tolerance;
    }
}
