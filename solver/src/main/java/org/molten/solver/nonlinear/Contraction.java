package org.molten.solver.nonlinear;

import java.util.Arrays;
import org.molten.solver.archive.Archive;

/**
 * The rates at which Newton's corrections have been seen to shrink: one for each unknown and each recent γ, all with the
 * matrix that is now assembled. The longer ago a rate was seen, the less it is trusted.
 */
final class Contraction {
    /** The rate that is assumed where none has been seen. */
    static final double UNKNOWN = 0.9;

    private static final double BEST = 1e-12;

    /** With each stage a rate is raised to such a power, so it is measured again after some tens. Exact factors keep theirs for longer. */
    private static final double FADING = 0.9;

    private static final double LASTING = 0.98;

    /** Exact factors of the true Jacobian err only by rounding, which is alike for a γ within a factor of 2. Their rate carries over, made this much worse. */
    private static final double CAUTION = 100;

    private final int unknowns;
    private final double[] gammas;

    /** By γ and then by unknown: the faded rate, the rate as it was seen, and the size of the correction that it followed. */
    private final double[] rates;

    private final double[] seen;
    private final double[] sizes;
    private int chosen;
    private int oldest;

    Contraction(int unknowns, int matrices) {
        this.unknowns = unknowns;
        gammas = new double[matrices];
        rates = new double[matrices * unknowns];
        seen = new double[rates.length];
        sizes = new double[rates.length];
    }

    /** The matrix has changed. */
    void forget() {
        Arrays.fill(gammas, 0);
    }

    private int find(double gamma) {
        int slot = gammas.length - 1;
        while (slot >= 0 && gammas[slot] != gamma) {
            slot--;
        }
        return slot;
    }

    /** A stage begins with this γ. */
    void begin(double gamma, boolean exactFactors) {
        int before = chosen;
        chosen = find(gamma);
        if (chosen < 0) {
            boolean alike = exactFactors && Math.abs(Math.log(gammas[before] / gamma)) < Math.log(2);
            chosen = oldest;
            oldest = (oldest + 1) % gammas.length;
            gammas[chosen] = gamma;
            for (int c = 0; c < unknowns; c++) {
                int known = before * unknowns + c;
                rates[entry(c)] = alike ? Math.min(UNKNOWN, Math.max(rates[known], CAUTION * seen[known])) : UNKNOWN;
                seen[entry(c)] = alike ? seen[known] : UNKNOWN;
            }
        }
        for (int c = 0; c < unknowns; c++) {
            rates[entry(c)] = Math.pow(rates[entry(c)], exactFactors ? LASTING : FADING);
        }
    }

    private int entry(int unknown) {
        return chosen * unknowns + unknown;
    }

    /** An unknown's correction of this size was followed by one that was smaller by this factor. */
    void observe(int unknown, double size, double factor) {
        rates[entry(unknown)] = Math.min(UNKNOWN, Math.max(factor, BEST));
        seen[entry(unknown)] = rates[entry(unknown)];
        sizes[entry(unknown)] = size;
    }

    /** The rate after a first correction of this size. Where convergence is {@code quadratic}, it grows with the size. */
    double expected(int unknown, double size, boolean quadratic) {
        double growth = quadratic && size > sizes[entry(unknown)] ? size / sizes[entry(unknown)] : 1;
        return Math.min(UNKNOWN, rates[entry(unknown)] * growth);
    }

    /** The worst rate that any unknown last showed with this γ, however long ago. */
    double worstSeen(double gamma) {
        int slot = find(gamma);
        double worst = slot < 0 ? UNKNOWN : 0;
        for (int c = 0; c < unknowns && slot >= 0; c++) {
            worst = Math.max(worst, seen[slot * unknowns + c]);
        }
        return worst;
    }

    void exchange(Archive archive) {
        archive.numbers("contraction.gammas", gammas);
        archive.numbers("contraction.rates", rates);
        archive.numbers("contraction.seen", seen);
        archive.numbers("contraction.sizes", sizes);
        chosen = (int) archive.count("contraction.chosen", chosen);
        oldest = (int) archive.count("contraction.oldest", oldest);
    }
}
