package org.molten.solver.time;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.molten.kernels.Buffer;
import org.molten.schemes.Tableau;
import org.molten.solver.linear.Vectors;

/** One step of any lower-triangular tableau. Boundary conditions are imposed at each stage's time, and no more. */
final class DirkStepper {
    private final Tableau tableau;
    private final double[] abscissae;
    private final Newton newton;
    private final Vectors vectors;
    private final Buffer[] slopes;
    private final boolean stifflyAccurate;
    private final boolean pairable;
    private final boolean persistent;
    private final double[][] cautious;
    private final Predictor predictor;
    private final Map<Boolean, double[][]> guesses = new HashMap<>();
    private final double[] errorWeights;
    private final double[] none;
    private final StageSum sum;
    private @Nullable ConsistentStart consistent;
    private double lastEnd = Double.NaN;
    private double lastStep;
    private boolean spoilt;
    private boolean paired;

    /** A {@code persistent} stepper tries full Newton before it gives up, since its step cannot shrink. */
    DirkStepper(Tableau tableau, Newton newton, Vectors vectors, boolean persistent, Predictor predictor) {
        this.tableau = tableau;
        this.newton = newton;
        this.vectors = vectors;
        this.persistent = persistent;
        int s = tableau.stages();
        abscissae = tableau.abscissae();
        stifflyAccurate = tableau.isStifflyAccurate() && tableau.diagonal(s - 1) != 0;
        cautious = Predictor.CAUTIOUS.weights(tableau, false);
        this.predictor = predictor;
        double[] embedded = Objects.requireNonNullElse(tableau.embedded(), tableau.b());
        errorWeights = IntStream.range(0, s)
                .mapToDouble(j -> tableau.b()[j] - embedded[j])
                .toArray();
        none = new double[s];
        slopes = Stream.generate(vectors::allocate).limit(s).toArray(Buffer[]::new);
        sum = new StageSum(vectors, slopes);
        pairable = IntStream.range(1, s).allMatch(i -> tableau.diagonal(i) != 0);
        if (!stifflyAccurate || !pairable) {
            consistent();
        }
    }

    /** Most schemes never need one, nor its vectors. */
    private ConsistentStart consistent() {
        consistent = consistent == null ? new ConsistentStart(newton, vectors) : consistent;
        return consistent;
    }

    /** A vector that is free until the next step. */
    Buffer lend() {
        forget();
        spoilt = true;
        return slopes[0];
    }

    Tableau tableau() {
        return tableau;
    }

    /** Steps by h to the time {@code end}. Stage times that rounding puts outside the smooth span are moved inside. */
    boolean step(State from, double h, double end, Breakpoints.Span smooth, State to) {
        int last = slopes.length - 1;
        boolean history = !spoilt && from.t == lastEnd && h == lastStep;
        if (!from.hasRate && tableau.diagonal(0) == 0) {
            from.hasRate = consistent().solve(smooth.clamp(from.t), h, from.u, to.u, from.rate);
            if (!from.hasRate) {
                return false;
            }
        }
        for (int j = spoilt ? 0 : last; j <= last && !history; j++) {
            vectors.copy(from.rate, slopes[j]);
        }
        spoilt = true;
        paired = pairable && newton.forgivesAnyGuess();
        double[][] guess = paired ? cautious : guesses(history);
        for (int i = 0; i <= last; i++) {
            double t = smooth.clamp(abscissae[i] == 1 ? end : from.t + abscissae[i] * h);
            if (!stage(i, t, h, from, to, guess[i])) {
                return false;
            }
        }
        if (!stifflyAccurate) {
            sum.write(from.u, h, tableau.b(), 0, none, to.u, to.rate);
            if (!consistent().project(smooth.clamp(end), h, to.u)) {
                return false;
            }
        }
        vectors.copy(slopes[last], to.rate);
        to.t = end;
        to.hasRate = stifflyAccurate;
        lastEnd = end;
        lastStep = h;
        spoilt = false;
        return true;
    }

    /** Fitting them takes a while, and a run may need neither kind. */
    private double[][] guesses(boolean history) {
        return guesses.computeIfAbsent(history, unused -> predictor.weights(tableau, history));
    }

    private boolean stage(int i, double t, double h, State from, State to, double[] guess) {
        double gamma = h * tableau.diagonal(i);
        if (gamma == 0 && i == 0) {
            vectors.copy(from.rate, slopes[0]);
            return true;
        }
        boolean second = (slopes.length - i) % 2 == 1;
        if (!paired || i < (second ? 2 : 1)) {
            sum.write(from.u, h, tableau.a()[i], gamma, guess, to.u, slopes[i]);
        } else if (second) {
            sum.writeSecondOfPair(from.u, h, tableau.a(), i, to.u);
        } else {
            sum.writeFirstOfPair(from.u, h, tableau.a(), i, to.u);
        }
        if (gamma == 0) {
            return consistent().solve(t, h, to.u, to.u, slopes[i]);
        }
        if (newton.solve(t, gamma, to.u, slopes[i])) {
            return true;
        }
        if (!persistent) {
            return false;
        }
        vectors.copy(from.rate, slopes[i]);
        sum.write(from.u, h, tableau.a()[i], gamma, cautious[i], to.u, slopes[i]);
        return newton.solveCarefully(t, gamma, to.u, slopes[i]);
    }

    /** Writes the last step's embedded error estimate, divided by h. It overwrites {@code scratch}. */
    void errorRate(Buffer result, Buffer scratch) {
        // The base stands in for unused derivatives, so it must be finite, which an old estimate need not be.
        sum.write(slopes[0], 0, none, 0, errorWeights, scratch, result);
    }

    /** The solution has jumped, so earlier stages say nothing about later ones. */
    void forget() {
        lastEnd = Double.NaN;
    }

    void exchange(Archive archive, String prefix) {
        for (int j = 0; j < slopes.length; j++) {
            archive.array(prefix + ".slope." + j, slopes[j]);
        }
        lastEnd = archive.number(prefix + ".last_end", lastEnd);
        lastStep = archive.number(prefix + ".last_step", lastStep);
        spoilt = archive.flag(prefix + ".spoilt", spoilt);
    }
}
