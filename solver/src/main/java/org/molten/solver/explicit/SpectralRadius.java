package org.molten.solver.explicit;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.operator.ExplicitOperator;
import org.molten.kernels.Buffer;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Scalar;
import org.molten.kernels.Script;
import org.molten.kernels.Slot;
import org.molten.kernels.Task;
import org.molten.solver.control.Control;
import org.molten.solver.control.ErrorNorm;
import org.molten.solver.control.Scales;
import org.molten.solver.control.State;
import org.molten.solver.linear.Vectors;

/** Estimates the largest |λ| of the Jacobian of u_t = f(t, u) from below, by powers of differences of f. */
final class SpectralRadius {
    /** The same on every back end and any number of ranks, and with every wavelength in it. */
    private static final String NOISE =
            "g[own] = u[own] + size * ((entry % 1021) * (entry % 1019 + 7) % 2003 - 1001) / 1001.0;\n";
    /** The first half lets the fastest modes emerge, and an even count after that evens out a wave's two unknowns. */
    private static final int POWERS = 20;
    /** Near the root of the rounding unit, as for any difference quotient. */
    private static final double SHARE = 1e-7;

    private final ExplicitOperator operator;
    private final Vectors vectors;
    private final ErrorNorm sizes;
    private final Scales expected;
    private final double soon;
    private final Scalar[] amplitudes;
    private final Slot centre = new Slot();
    private final Slot disturbed = new Slot();
    private final Launch disturb;

    SpectralRadius(ExplicitOperator operator, Vectors vectors, Control control) {
        this.operator = operator;
        this.vectors = vectors;
        expected = control.scales();
        soon = control.options().largestStep() / 50;
        sizes = ErrorNorm.absolute(vectors);
        amplitudes = Stream.generate(Scalar::new).limit(vectors.unknowns()).toArray(Scalar[]::new);
        Model model = operator.model();
        Grid grid = model.grid();
        disturb = vectors.device()
                .launch(IntStream.range(0, model.components())
                        .mapToObj(c -> new Task(
                                new Kernel("disturb")
                                        .run(new Script(NOISE)
                                                .withIndex("own", grid.block().field(centre, c))
                                                .withIndex(
                                                        "entry", grid.layout().field(centre, c))
                                                .with("g", disturbed)
                                                .with("u", centre)
                                                .with(
                                                        "size",
                                                        amplitudes[
                                                                c
                                                                        / model.unknowns()
                                                                                .parts()])
                                                .writes("g")),
                                grid.block().box()))
                        .toList());
    }

    /** It spoils {@code spare} and the workspace, and gives NaN if f is not finite. */
    double at(double t, State state, State spare) {
        Buffer base = vectors.workspace().rows();
        Buffer change = vectors.workspace().columns();
        vectors.copy(state.u, spare.u);
        rate(t, spare, base);
        double[] scales = disturbances(sizes.ofEach(state.u, state, state), sizes.ofEach(base, state, state));
        IntStream.range(0, scales.length).forEach(c -> amplitudes[c].set(scales[c]));
        centre.set(state.u);
        disturbed.set(spare.u);
        disturb.run();
        double logSum = 0;
        for (int power = 0; power < POWERS; power++) {
            rate(t, spare, change);
            vectors.combine(1, change, -1, base, change);
            double[] parts = sizes.ofEach(change, state, state);
            double growth = IntStream.range(0, parts.length)
                    .mapToDouble(c -> parts[c] / scales[c])
                    .reduce(0, Math::max);
            if (growth == 0 || !Double.isFinite(growth)) {
                return growth == 0 ? 0 : Double.NaN;
            }
            logSum += 2 * power >= POWERS ? Math.log(growth) : 0;
            vectors.combine(1, state.u, 1 / growth, change, spare.u);
        }
        return Math.exp(2 * logSum / POWERS);
    }

    /** An unknown that is zero goes by where it is heading. If it is at rest too, a wrong size only delays the fastest mode by a power. */
    private double[] disturbances(double[] magnitudes, double[] rates) {
        double[] known = new double[rates.length];
        Arrays.setAll(
                known,
                c -> magnitudes[c] > 0 ? magnitudes[c] : expected.size(c) > 0 ? expected.size(c) : rates[c] * soon);
        double other = Arrays.stream(known).filter(size -> size > 0).min().orElse(1);
        return Arrays.stream(known)
                .map(size -> SHARE * (size > 0 ? size : other))
                .toArray();
    }

    private void rate(double t, State at, Buffer k) {
        operator.impose(t, at.u);
        operator.stage(t, at.u, at.u, new double[1], new Buffer[] {k}, 0, at.rate);
        operator.mask(k);
    }
}
