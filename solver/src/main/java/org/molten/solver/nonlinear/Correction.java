package org.molten.solver.nonlinear;

import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.kernels.Buffer;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Scalar;
import org.molten.kernels.Slot;
import org.molten.kernels.Totals;
import org.molten.kernels.expr.Expr;
import org.molten.solver.linear.Vectors;

/** Applies a Newton correction, and in the same pass measures it against each unknown's tolerance. */
final class Correction {
    private final Tolerance tolerance;
    private final Scalar shift = new Scalar();
    private final Scalar[] floors;
    private final Scalar[] shares;
    private final Slot value = new Slot();
    private final Slot rate = new Slot();
    private final Totals totals;
    private final Changes changes;
    private final double[] magnitudes;
    private final Launch update;

    /** The correction is in the workspace's columns. */
    Correction(Vectors vectors, Tolerance tolerance) {
        this.tolerance = tolerance;
        int unknowns = vectors.unknowns();
        floors = Stream.generate(Scalar::new).limit(unknowns).toArray(Scalar[]::new);
        shares = Stream.generate(Scalar::new).limit(unknowns).toArray(Scalar[]::new);
        totals = new Totals(vectors.device(), 2 * unknowns);
        changes = new Changes(unknowns);
        magnitudes = new double[unknowns];
        Expr change = vectors.workspace().columns().element().get();
        Expr next = value.element().get().minus(change);
        update = vectors.launchEach(c -> new Kernel("correct")
                .frequent()
                .store(value.element(), next)
                .store(rate.element(), rate.element().get().minus(shift.expr().times(change)))
                .largest(
                        totals,
                        2 * c,
                        tolerance.isPointwise(c)
                                ? change.over(
                                        floors[c].expr().plus(shares[c].expr().times(next.abs())))
                                : change)
                .largest(totals, 2 * c + 1, next));
    }

    /** g -= δ and k -= δ/γ. Updating k, not recomputing it from g, keeps it accurate when γ is tiny. */
    Changes apply(double gamma, Buffer g, Buffer k) {
        shift.set(1 / gamma);
        value.set(g);
        rate.set(k);
        for (int c = 0; c < floors.length; c++) {
            floors[c].set(tolerance.floor(c));
            shares[c].set(tolerance.share(c));
        }
        update.run();
        double[] measures = totals.read();
        for (int c = 0; c < floors.length; c++) {
            double measure = measures[2 * c];
            magnitudes[c] = measures[2 * c + 1];
            changes.scales[c] = Math.max(magnitudes[c], tolerance.scale(c));
            changes.amounts[c] = tolerance.isPointwise(c) ? measure * tolerance.at(c, magnitudes[c]) : measure;
            double size = tolerance.isPointwise(c)
                    ? measure
                    : measure / (tolerance.at(c, changes.scales[c]) + Double.MIN_NORMAL);
            changes.sizes[c] = Double.isFinite(magnitudes[c]) ? size : Double.NaN;
        }
        return changes;
    }

    /** The stage is solved, so its magnitudes may set the scales. */
    void accept() {
        for (int c = 0; c < magnitudes.length; c++) {
            tolerance.remember(c, magnitudes[c]);
        }
    }

    /** The unknown that the last correction changed most, for its tolerance. */
    int worstUnknown() {
        return IntStream.range(0, floors.length)
                .reduce((a, b) -> Double.compare(changes.sizes[b], changes.sizes[a]) > 0 ? b : a)
                .orElseThrow();
    }
}
