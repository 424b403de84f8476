package org.molten.solver.nonlinear;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.molten.solver.archive.Archive;

/** How far a stage may be from its solution. Each unknown is judged on its own scale: its largest recent magnitude. */
public final class Tolerance {
    /** The share of an adaptive step's tolerance that Newton's method may use. The error estimate adds up several stages' errors. */
    private static final double SHARE_OF_STEP = 0.005;

    /** A scale shrinks by this factor at each stage, so that a zero crossing does not tighten the tolerance. */
    private static final double MEMORY = 0.95;

    /** For each unknown, the part of its tolerance that is absolute; zero at fixed steps. */
    private final double[] floors;

    /** For each unknown, the part that is relative: to each entry if {@code pointwise}, and otherwise to the scale. */
    private final double[] shares;

    private final boolean[] pointwise;
    private final boolean adaptive;
    private final double[] scales;
    private double tightening = 1;

    private Tolerance(double[] floors, double share, boolean adaptive) {
        this.floors = floors;
        this.adaptive = adaptive;
        pointwise = new boolean[floors.length];
        IntStream.range(0, floors.length).forEach(c -> pointwise[c] = floors[c] > 0);
        shares = new double[floors.length];
        scales = new double[floors.length];
        Arrays.fill(shares, share);
    }

    /** For adaptive steps: a small share of {@code atol + rtol·|u|}, at each entry. Where atol is 0, |u| is the scale. */
    public static Tolerance ofStep(double[] atol, double rtol) {
        return new Tolerance(
                Arrays.stream(atol).map(floor -> SHARE_OF_STEP * floor).toArray(), SHARE_OF_STEP * rtol, true);
    }

    /** For fixed steps: a share of each unknown's scale. */
    public static Tolerance ofScale(int unknowns, double share) {
        return new Tolerance(new double[unknowns], share, false);
    }

    int unknowns() {
        return scales.length;
    }

    boolean isAdaptive() {
        return adaptive;
    }

    boolean isPointwise(int unknown) {
        return pointwise[unknown];
    }

    /** An adaptive step's tolerances have changed. */
    public void followStep(int unknown, double atol, double rtol) {
        floors[unknown] = SHARE_OF_STEP * atol;
        shares[unknown] = SHARE_OF_STEP * rtol;
    }

    double floor(int unknown) {
        return tightening * floors[unknown];
    }

    double share(int unknown) {
        return tightening * shares[unknown];
    }

    public void setShare(int unknown, double share) {
        shares[unknown] = share;
    }

    /** The smallest of the relative tolerances. */
    public double tightest() {
        double least = Double.POSITIVE_INFINITY;
        for (int c = 0; c < shares.length; c++) {
            least = Math.min(least, share(c));
        }
        return least;
    }

    /** Scales all tolerances, until it is called with 1. */
    public void tighten(double factor) {
        tightening = factor;
    }

    public double scale(int unknown) {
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
