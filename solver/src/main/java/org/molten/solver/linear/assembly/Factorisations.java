package org.molten.solver.linear.assembly;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.molten.kernels.Buffer;
import org.molten.kernels.Factors;
import org.molten.solver.linear.Inverse;
import org.molten.solver.linear.Point;

/** Keeps one factorisation for each recent γ, as far as memory allows. */
public final class Factorisations implements Inverse {

    private final StageMatrix matrix;
    private final Buffer values;
    private final List<Factors> factors = new ArrayList<>();
    private final double[] gammas;
    private final long[] lastUse;
    private long clock;

    public Factorisations(StageMatrix matrix, int wanted, Function<Buffer, Factors> create) {
        this.matrix = matrix;
        values = matrix.allocateValues();
        long bytesEach = 0;
        do {
            long before = matrix.device().bytesFree();
            factors.add(create.apply(values));
            bytesEach = before - matrix.device().bytesFree();
        } while (factors.size() < wanted
                && !matrix.device().ranks().any(matrix.device().bytesFree() <= 3 * bytesEach));
        gammas = new double[factors.size()];
        lastUse = new long[factors.size()];
    }

    @Override
    public void refresh(Point point) {
        forget();
    }

    /** Tells it that the matrix's entries have changed. */
    public void forget() {
        Arrays.fill(gammas, 0);
    }

    @Override
    public void apply(double gamma, Buffer b, Buffer x) {
        factors.get(prepare(gamma)).solve(b, x);
    }

    /** Factors the matrix for this γ unless that has been done, and returns the number of those factors in the order of creation. */
    public int prepare(double gamma) {
        int chosen = 0;
        for (int k = 1; k < gammas.length && gammas[chosen] != gamma; k++) {
            chosen = gammas[k] == gamma || lastUse[k] < lastUse[chosen] ? k : chosen;
        }
        if (gammas[chosen] != gamma) {
            matrix.writeSum(gamma, values);
            factors.get(chosen).compute();
            gammas[chosen] = gamma;
        }
        lastUse[chosen] = ++clock;
        return chosen;
    }
}
