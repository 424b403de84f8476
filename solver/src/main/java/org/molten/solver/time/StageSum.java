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

/** Forms a stage's first guess from the stage derivatives. It reads u and each of them once, and writes two vectors. */
public final class StageSum {
    private final Scalar[] valueWeights;
    private final Scalar[] slopeWeights;
    private final Slot base = new Slot();
    private final Slot value = new Slot();
    private final Slot slope = new Slot();
    private final Launch launch;

    public StageSum(Vectors vectors, Buffer[] slopes) {
        valueWeights = Stream.generate(Scalar::new).limit(slopes.length).toArray(Scalar[]::new);
        slopeWeights = Stream.generate(Scalar::new).limit(slopes.length).toArray(Scalar[]::new);
        launch = vectors.launch(new Kernel("stage_sum")
                .store(value.element(), base.element().get().plus(sum(valueWeights, slopes)))
                .store(slope.element(), sum(slopeWeights, slopes))
                .costing(1 + slopes.length / 4));
    }

    private static Expr sum(Scalar[] weights, Buffer[] slopes) {
        return Expr.sum(IntStream.range(0, slopes.length)
                .mapToObj(j -> weights[j].expr().times(slopes[j].element().get()))
                .toList());
    }

    /** k = Σ guess_j·k_j and g = u + h·Σ row_j·k_j + γ·k. For γ ≠ 0, the row's last entry is left to that term. */
    public void write(Buffer u, double h, double[] row, double gamma, double[] guess, Buffer g, Buffer k) {
        int known = gamma == 0 ? row.length : row.length - 1;
        for (int j = 0; j < valueWeights.length; j++) {
            valueWeights[j].set((j < known ? h * row[j] : 0) + gamma * guess[j]);
            slopeWeights[j].set(guess[j]);
        }
        base.set(u);
        value.set(g);
        slope.set(k);
        launch.run();
    }
}
