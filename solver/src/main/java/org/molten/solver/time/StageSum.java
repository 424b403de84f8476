package org.molten.solver.time;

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
    private final Scalar[] valueWeights;
    private final Scalar[] slopeWeights;
    private final Buffer[] slopes;
    private final Slot[] terms;
    private final Slot base = new Slot();
    private final Slot value = new Slot();
    private final Slot slope = new Slot();
    private final Launch launch;

    public StageSum(Vectors vectors, Buffer[] slopes) {
        valueWeights = Stream.generate(Scalar::new).limit(slopes.length).toArray(Scalar[]::new);
        slopeWeights = Stream.generate(Scalar::new).limit(slopes.length).toArray(Scalar[]::new);
        this.slopes = slopes.clone();
        terms = Stream.generate(Slot::new).limit(slopes.length).toArray(Slot[]::new);
        launch = vectors.launch(new Kernel("stage_sum")
                .store(value.element(), base.element().get().plus(sum(valueWeights, terms)))
                .store(slope.element(), sum(slopeWeights, terms))
                .costing(1 + slopes.length / 4));
    }

    private static Expr sum(Scalar[] weights, Slot[] terms) {
        return Expr.sum(IntStream.range(0, terms.length)
                .mapToObj(j -> weights[j].expr().times(terms[j].element().get()))
                .toList());
    }

    /** k = Σ guess_j·k_j and g = u + h·Σ row_j·k_j + γ·k. For γ ≠ 0, the row's last entry is left to that term. */
    public void write(Buffer u, double h, double[] row, double gamma, double[] guess, Buffer g, Buffer k) {
        int known = gamma == 0 ? row.length : row.length - 1;
        for (int j = 0; j < valueWeights.length; j++) {
            valueWeights[j].set((j < known ? h * row[j] : 0) + gamma * guess[j]);
            slopeWeights[j].set(guess[j]);
            // Reading u again costs no traffic to memory.
            terms[j].set(valueWeights[j].get() == 0 && guess[j] == 0 ? u : slopes[j]);
        }
        base.set(u);
        value.set(g);
        slope.set(k);
        launch.run();
    }
}
