package org.molten.solver.dirk;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.grid.Weights;
import org.molten.kernels.Buffer;
import org.molten.kernels.Scalar;
import org.molten.kernels.Slot;
import org.molten.kernels.expr.Expr;
import org.molten.solver.archive.Archive;
import org.molten.solver.control.ErrorNorm;
import org.molten.solver.control.Scales;
import org.molten.solver.control.State;
import org.molten.solver.linear.Vectors;

/**
 * The backward differentiation formula of order 6, for steps of any lengths. Let P be the polynomial through the
 * last seven values. A step solves F(t, g, P' + (g - P)/γ) = 0, which is one stage with P as its guess. Its stage order is its order, so
 * it loses none at a boundary.
 */
final class BackwardDifferences {

    static final int ORDER = 6;

    /** With equal steps, h/γ = 1 + 1/2 + … + 1/6. */
    private static final double LEADING = 49.0 / 20;

    /**
     * P magnifies the rough error that an iterative solver has left in the values up to 127 times, which takes five multigrid cycles to undo. Less so
     * many sixth differences, it magnifies about 30 times, and errs only more smoothly.
     */
    private static final double DAMPING = 1.6;

    private final Vectors vectors;

    /** The solution and its time after each of the last steps, the newest first. That one is the state's own. */
    private final Buffer[] values = new Buffer[ORDER + 1];

    private final double[] times = new double[ORDER + 1];
    private final Slot[] terms = Stream.generate(Slot::new).limit(ORDER + 1).toArray(Slot[]::new);
    private final Scalar[] factors =
            Stream.generate(Scalar::new).limit(ORDER + 1).toArray(Scalar[]::new);
    private final ErrorNorm difference;

    private final StageSum sum;
    private int known;

    BackwardDifferences(Vectors vectors, Scales scales) {
        this.vectors = vectors;
        IntStream.rangeClosed(1, ORDER).forEach(j -> values[j] = vectors.allocate());
        sum = new StageSum(vectors, values);
        difference = ErrorNorm.of(
                vectors,
                scales,
                g -> Expr.sum(IntStream.rangeClosed(0, ORDER)
                        .mapToObj(j -> factors[j]
                                .expr()
                                .times(g.minus(terms[j].element().get())))
                        .toList()));
    }

    void forget() {
        known = 0;
    }

    /** Keeps the state from which a step has been taken. */
    void remember(State from) {
        Buffer oldest = values[ORDER];
        System.arraycopy(values, 1, values, 2, ORDER - 1);
        System.arraycopy(times, 1, times, 2, ORDER - 1);
        values[1] = oldest;
        times[1] = from.t;
        vectors.copy(from.u, oldest);
        known = Math.min(ORDER, known + 1);
    }

    boolean isReady() {
        return known == ORDER;
    }

    /** Writes a guess and its derivative for a step of h, and returns γ. With an exact solver, they are P and P'. */
    double predict(State from, double h, boolean iterative, State to) {
        values[0] = from.u;
        times[0] = from.t;
        double[] points = Arrays.stream(times).map(t -> (t - from.t) / h - 1).toArray();
        double leading =
                -Arrays.stream(points, 0, ORDER).map(point -> 1 / point).sum();
        // The very same γ lets factorisations be reused.
        double gamma = h / (Math.abs(leading - LEADING) < 1e-9 ? LEADING : leading);
        double[] weights = Weights.lagrange(points, 0);
        double[] slopes = Weights.lagrange(points, 1);
        double[] sixth = Weights.lagrange(points, ORDER);

        double[] beyond = new double[weights.length];
        for (int j = 0; j < weights.length; j++) {
            terms[j].set(values[j]);
            factors[j].set(weights[j]);
            double damping = iterative ? -DAMPING * sixth[j] : 0;
            beyond[j] = weights[j] + damping - (j == 0 ? 1 : 0);
            slopes[j] = slopes[j] / h + damping / gamma;
        }
        sum.write(from.u, 1, beyond, 0, slopes, to.u, to.rate);
        return gamma;
    }

    /** The norm of the predictor-corrector difference g - P, scaled for uneven steps. It is 7·h/γ times the local error. */
    double difference(State from, State to) {
        return (ORDER + 1) * (to.t - from.t) / (to.t - times[ORDER]) * difference.of(to.u, from, to);
    }

    void exchange(Archive archive) {
        known = (int) archive.count("multistep.known", known);
        archive.numbers("multistep.times", times);
        IntStream.rangeClosed(1, known).forEach(j -> archive.array("multistep.value." + j, values[j]));
    }
}
