package org.molten.solver.dirk;

import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.kernels.Buffer;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Scalar;
import org.molten.kernels.Slot;
import org.molten.kernels.expr.Expr;
import org.molten.solver.linear.Vectors;

/** Forms a stage's first guess from the stage derivatives. It reads u and those in use once, and writes two vectors. */
public final class StageSum {
    /** g = u + Σ value_j·term_j and k = Σ slope_j·term_j. */
    private static final class TwoSums {
        private final Scalar[] valueWeights;
        private final Scalar[] slopeWeights;
        private final Slot[] terms;
        private final Slot base = new Slot();
        private final Slot value = new Slot();
        private final Slot slope = new Slot();
        private final Launch launch;

        TwoSums(Vectors vectors, int count, boolean frequent) {
            valueWeights = Stream.generate(Scalar::new).limit(count).toArray(Scalar[]::new);
            slopeWeights = Stream.generate(Scalar::new).limit(count).toArray(Scalar[]::new);
            terms = Stream.generate(Slot::new).limit(count).toArray(Slot[]::new);
            Kernel kernel = new Kernel("stage_sum")
                    .store(value.element(), base.element().get().plus(sum(valueWeights)))
                    .store(slope.element(), sum(slopeWeights))
                    .costing(1 + count / 4);
            launch = frequent
                    ? vectors.launch(kernel.frequent())
                    : vectors.device().whenNeeded(() -> vectors.launch(kernel));
        }

        private Expr sum(Scalar[] weights) {
            return Expr.sum(IntStream.range(0, terms.length)
                    .mapToObj(j -> weights[j].expr().times(terms[j].element().get()))
                    .toList());
        }

        void set(int j, Buffer term, double valueWeight, double slopeWeight) {
            terms[j].set(term);
            valueWeights[j].set(valueWeight);
            slopeWeights[j].set(slopeWeight);
        }

        void run(Buffer u, Buffer g, Buffer k) {
            for (int j = 0; j < terms.length; j++) {
                if (valueWeights[j].get() == 0 && slopeWeights[j].get() == 0) {
                    // Reading u again costs no traffic to memory.
                    terms[j].set(u);
                }
            }
            base.set(u);
            value.set(g);
            slope.set(k);
            launch.run();
        }
    }

    private final Buffer[] slopes;
    private final TwoSums all;
    private final TwoSums two;

    /** It reads whichever vectors the array holds at the time of each call. */
    public StageSum(Vectors vectors, Buffer[] slopes) {
        this.slopes = slopes;
        all = new TwoSums(vectors, slopes.length, true);
        two = new TwoSums(vectors, 2, false);
    }

    /** k = Σ guess_j·k_j and g = u + h·Σ row_j·k_j + γ·k. For γ ≠ 0, the row's last entry is left to that term. */
    public void write(Buffer u, double h, double[] row, double gamma, double[] guess, Buffer g, Buffer k) {
        int known = gamma == 0 ? row.length : row.length - 1;
        for (int j = 0; j < slopes.length; j++) {
            all.set(j, slopes[j], (j < known ? h * row[j] : 0) + gamma * guess[j], guess[j]);
        }
        all.run(u, g, k);
    }

    /**
     * Where any guess will do, two stages can share one reading of the earlier derivatives. This forms stage i with what its
     * vector holds as the guess, and leaves those derivatives' part of the next row in the next stage's vector.
     */
    void writeFirstOfPair(Buffer u, double h, double[][] a, int i, Buffer g, Buffer nextSlope) {
        for (int j = 0; j < slopes.length; j++) {
            all.set(j, slopes[j], j <= i ? h * a[i][j] : 0, j < i ? a[i + 1][j] : 0);
        }
        all.run(u, g, nextSlope);
    }

    /** That part is also this stage's guess. */
    void writeSecondOfPair(Buffer u, double h, double[][] a, int i, Buffer g, Buffer slope) {
        two.set(0, slopes[i - 1], h * a[i][i - 1], 0);
        two.set(1, slope, h + h * a[i][i], 1);
        two.run(u, g, slope);
    }
}
