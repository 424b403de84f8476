package org.molten.solver.time;

/** What earlier stages say about the rate at which Newton's corrections shrink. The longer ago it was seen, the less it is trusted. */
final class Contraction {
    private static final double UNKNOWN = 0.9;
    private static final double BEST = 1e-12;

    /** With each stage, the rate is raised to such a power. The very same factors keep theirs for longer. */
    private static final double FADING = 0.9;

    private static final double LASTING = 0.98;

    private double rate = UNKNOWN;
    private double measured = UNKNOWN;
    private double size;
    private double lastGamma;

    /** A correction of this size was followed by one that was smaller by this factor. */
    void observe(double firstSize, double factor) {
        rate = Math.min(UNKNOWN, Math.max(factor, BEST));
        measured = rate;
        size = firstSize;
    }

    /** A stage has begun. With {@code fixedFactors}, an unchanged γ means the very same solve. */
    void age(double gamma, boolean fixedFactors) {
        rate = Math.pow(rate, fixedFactors && gamma == lastGamma ? LASTING : FADING);
        lastGamma = gamma;
    }

    void forget() {
        rate = UNKNOWN;
    }

    /** The rate after a first correction of this size. Where convergence is {@code quadratic}, it grows with the size. */
    double expected(double firstSize, boolean quadratic) {
        return Math.min(UNKNOWN, Math.pow(rate, FADING) * (quadratic ? Math.max(1, firstSize / size) : 1));
    }

    /** The last rate seen, however long ago. */
    double measured() {
        return measured;
    }

    void exchange(Archive archive) {
        rate = archive.number("newton.rate", rate);
        measured = archive.number("newton.measured_rate", measured);
        size = archive.number("newton.size", size);
        lastGamma = archive.number("newton.gamma", lastGamma);
    }
}
