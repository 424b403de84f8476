package org.molten.solver.nonlinear;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.molten.solver.archive.Archive;

/** How far a stage may be from its solution. Only {@link Newton} changes it. Each unknown is judged on its own scale: its largest recent magnitude. */
public final class Tolerance {
    /** The share of an adaptive step's tolerance that Newton's method may use. The error estimate adds up several stages' errors. */
    public static final double SHARE_OF_STEP = 0.005;

    /** At fixed steps, Newton's relative tolerance lies between these. */
    private static final double TIGHTEST = 1e-13;

    private static final double LOOSEST = 1e-9;

    /** An iterative solver stops at this share of the step's estimated error. */
    private static final double SHARE_OF_ERROR = 1e-3;

    /** A scale shrinks by this factor at each stage, so that a zero crossing does not tighten the tolerance. */
    private static final double MEMORY = 0.95;

    /** At fixed steps, the share of each unknown's scale. */
    private final double[] shares;

    /** An adaptive step's own tolerances. */
    private final IntToDoubleFunction atol;

    private final IntToDoubleFunction rtol;
    private final double[] given;
    private final boolean adaptive;
    private final double[] scales;
    private double tightening = 1;

    private Tolerance(double[] given, IntToDoubleFunction atol, IntToDoubleFunction rtol, boolean adaptive) {
        this.given = given;
        this.atol = atol;
        this.rtol = rtol;
        this.adaptive = adaptive;
        shares = new double[given.length];
        scales = new double[given.length];
        Arrays.setAll(shares, rtol);
    }

    /** For adaptive steps: a small share of {@code atol + rtol·|u|}. Where the user has {@code given} an atol, |u| is each entry's, and otherwise the scale. */
    public static Tolerance ofStep(double[] given, IntToDoubleFunction atol, IntToDoubleFunction rtol) {
        return new Tolerance(given, atol, rtol, true);
    }

    /** For fixed steps: a share of each unknown's scale, or with 0 the tightest. */
    public static Tolerance ofScale(int unknowns, double share) {
        return new Tolerance(new double[unknowns], c -> 0, c -> share > 0 ? share : TIGHTEST, false);
    }

    boolean isAdaptive() {
        return adaptive;
    }

    boolean isPointwise(int unknown) {
        return given[unknown] > 0;
    }

    double floor(int unknown) {
        return tightening * (SHARE_OF_STEP * atol.applyAsDouble(unknown));
    }

    double share(int unknown) {
        return tightening * (adaptive ? SHARE_OF_STEP * rtol.applyAsDouble(unknown) : shares[unknown]);
    }

    /** Solving a stage far more exactly than the step is accurate would waste iterations. */
    void followError(int unknown, double error) {
        double share = error / scales[unknown];
        shares[unknown] = share > 0 ? Math.max(TIGHTEST, Math.min(LOOSEST, SHARE_OF_ERROR * share)) : TIGHTEST;
    }

    /** The smallest of the relative tolerances. */
    double tightest() {
        double least = Double.POSITIVE_INFINITY;
        for (int c = 0; c < shares.length; c++) {
            least = Math.min(least, share(c));
        }
        return least;
    }

    /** Scales all tolerances. */
    void tighten(double factor) {
        tightening = factor;
    }

    double scale(int unknown) {
        return scales[unknown];
    }

    /** The error that an unknown of this scale may have where it is largest. */
    double at(int unknown, double scale) {
        return floor(unknown) + share(unknown) * scale;
    }

    /** Takes note of an unknown's largest magnitude in a solved stage. */
    void remember(int unknown, double magnitude) {
        scales[unknown] = Math.max(magnitude, MEMORY * scales[unknown]);
    }

    void exchange(Archive archive) {
        archive.numbers("newton.scales", scales);
        // A resumed run may have changed between fixed and adaptive steps, or to another rtol.
        if (!adaptive) {
            archive.numbers("newton.tolerances", shares);
        }
    }
}
