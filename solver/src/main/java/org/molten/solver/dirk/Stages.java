package org.molten.solver.dirk;

import static java.util.Objects.requireNonNullElse;

import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.molten.kernels.Buffer;
import org.molten.schemes.Orders;
import org.molten.schemes.Tableau;
import org.molten.solver.archive.Archive;
import org.molten.solver.control.Breakpoints;
import org.molten.solver.control.State;
import org.molten.solver.linear.Vectors;
import org.molten.solver.linear.Workspace;
import org.molten.solver.nonlinear.Newton;

/** The stages of one step of any lower-triangular tableau. Boundary conditions are imposed at each stage's time, and no more. */
final class Stages {
    private final Tableau tableau;
    private final double[] abscissae;
    private final Newton newton;
    private final ConsistentStart consistent;
    private final Vectors vectors;

    /**
     * Each stage's derivative, from this step if it has been reached and otherwise from the step before. The last is a state's
     * own rate, as is an explicit first one, so only those from {@code firstOwn} up to the last have vectors here.
     */
    private final Buffer[] slopes;

    private final int firstOwn;
    private final int last;
    private final boolean stifflyAccurate;
    private final boolean pairable;
    private final boolean persistent;
    private final int errorPower;
    private final double[][] cautious;
    private final Predictor predictor;
    private final Map<Boolean, double[][]> guesses = new HashMap<>();
    private final double[] errorWeights;
    private final double[] none;
    private final StageSum sum;
    private double lastEnd = Double.NaN;
    private double lastStep;
    private boolean spoilt;
    private boolean paired;

    /** If it is {@code persistent}, it tries full Newton before it gives up, since its step cannot shrink. */
    Stages(
            Tableau tableau,
            Newton newton,
            ConsistentStart consistent,
            Vectors vectors,
            boolean persistent,
            Predictor predictor) {
        this.tableau = tableau;
        this.newton = newton;
        this.consistent = consistent;
        this.vectors = vectors;
        this.persistent = persistent;
        this.predictor = predictor;
        last = tableau.stages() - 1;
        firstOwn = tableau.diagonal(0) == 0 ? 1 : 0;
        abscissae = tableau.abscissae();
        stifflyAccurate = tableau.isStifflyAccurate() && tableau.diagonal(last) != 0;
        cautious = Predictor.CAUTIOUS.weights(tableau, false);
        double[] embedded = requireNonNullElse(tableau.embedded(), tableau.b());
        errorWeights = IntStream.rangeClosed(0, last)
                .mapToDouble(j -> tableau.b()[j] - embedded[j])
                .toArray();
        errorPower = Orders.classical(tableau, embedded) + 1;
        none = new double[last + 1];
        slopes = new Buffer[last + 1];
        for (int j = firstOwn; j < last; j++) {
            slopes[j] = vectors.allocate();
        }
        sum = new StageSum(vectors, slopes);
        pairable = IntStream.rangeClosed(1, last).allMatch(i -> tableau.diagonal(i) != 0);
    }

    Tableau tableau() {
        return tableau;
    }

    int errorPower() {
        return errorPower;
    }

    /** Steps by h to the time {@code end}. Stage times that rounding puts outside the smooth span are moved inside. */
    boolean step(State from, double h, double end, Breakpoints.Span smooth, State to) {
        boolean history = !spoilt && from.t == lastEnd && h == lastStep;
        if (!from.hasRate && firstOwn == 1) {
            from.hasRate = consistent.rate(smooth.clamp(from.t), h, from.u, from.rate);
            if (!from.hasRate) {
                return false;
            }
        }
        for (int j = firstOwn; j < last && spoilt; j++) {
            vectors.copy(from.rate, slopes[j]);
        }
        spoilt = true;
        slopes[0] = firstOwn == 1 ? from.rate : slopes[0];
        slopes[last] = from.rate;
        paired = pairable && newton.forgivesAnyGuess(h * tableau.diagonal(last));
        double[][] guess = paired ? cautious : guesses(history);
        for (int i = firstOwn; i <= last; i++) {
            double t = smooth.clamp(abscissae[i] == 1 ? end : from.t + abscissae[i] * h);
            if (!stage(i, t, h, from, to, guess[i])) {
                return false;
            }
        }
        if (last < firstOwn) {
            vectors.copy(from.rate, to.rate);
        }
        if (!stifflyAccurate) {
            sum.write(from.u, h, tableau.b(), 0, none, to.u, vectors.workspace().columns());
            if (!consistent.project(smooth.clamp(end), h, to.u)) {
                return false;
            }
        }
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
        Buffer slope = i == last ? to.rate : slopes[i];
        boolean second = (last - i) % 2 == 0;
        if (!paired || i < (second ? 2 : 1)) {
            sum.write(from.u, h, tableau.a()[i], gamma, guess, to.u, slope);
        } else if (second) {
            sum.writeSecondOfPair(from.u, h, tableau.a(), i, to.u, slope);
        } else {
            sum.writeFirstOfPair(from.u, h, tableau.a(), i, to.u, i + 1 == last ? to.rate : slopes[i + 1]);
        }
        slopes[i] = slope;
        if (gamma == 0) {
            return consistent.rate(t, h, to.u, slope);
        }
        if (newton.solve(t, gamma, to.u, slope) == Newton.Outcome.SOLVED) {
            return true;
        }
        if (!persistent) {
            return false;
        }
        sum.write(from.u, h, tableau.a()[i], gamma, cautious[i], to.u, slope);
        return newton.solveFully(t, gamma, to.u, slope, 1) == Newton.Outcome.SOLVED;
    }

    /** The last step's embedded error estimate, divided by h, in the workspace. */
    Buffer errorRate() {
        Workspace workspace = vectors.workspace();
        // The base stands in for unused derivatives, so it must be finite.
        sum.write(slopes[0], 0, none, 0, errorWeights, workspace.columns(), workspace.rows());
        return workspace.rows();
    }

    /** The solution has jumped, so earlier stages say nothing about later ones. */
    void forget() {
        lastEnd = Double.NaN;
        spoilt = true;
    }

    void exchange(Archive archive, String prefix) {
        for (int j = firstOwn; j < last; j++) {
            archive.array(prefix + ".slope." + j, slopes[j]);
        }
        lastEnd = archive.number(prefix + ".last_end", lastEnd);
        lastStep = archive.number(prefix + ".last_step", lastStep);
        spoilt = archive.flag(prefix + ".spoilt", spoilt);
    }
}
