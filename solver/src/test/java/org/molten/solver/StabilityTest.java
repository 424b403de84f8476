package org.molten.solver;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.operator.KernelOperator;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;

/** No well-posed problem gets a growing mode from its discretisation, as the eigenvalues on small grids show. */
class StabilityTest {
    private static final double THETA = 0.5005;
    private static final int DRAWS = Integer.getInteger("draws", 24);

    /** Each problem loses energy or keeps it. P stands for a transport speed, and R for a positive number. */
    record Family(String name, String unknowns, String equations, String left, String right) {
        Family(String name, String equation, String left, String right) {
            this(name, "u", equation, left, right);
        }
    }

    static List<Family> families() {
        String drift = "u_t + P*u_x = u_xx";
        String waves = "u_t = v; v_t = u_xx";
        String beam = "u_t = v; v_t = -u_xxxx";
        return List.of(
                new Family("fixed ends", drift, "u = 0", "u = 0"),
                new Family("open outlet", drift, "u = 0", "u_x = 0"),
                new Family("open inlet", drift, "u_x = 0", "u = 0"),
                new Family("open ends", drift, "u_x = 0", "u_x = 0"),
                new Family("reactor", drift, "P*u - u_x = 0", "u_x = 0"),
                new Family("closed box", "u_t = dx(u_x - P*u)", "u_x - P*u = 0", "u_x - P*u = 0"),
                new Family("cooled ends", "u_t = dx((1 + R*x)*u_x)", "u_x = R*u", "u_x = -R*u"),
                new Family("varying speed", "u_t + P*(1 + x)*u_x = u_xx", "u = 0", "u_x = 0"),
                new Family("varying speed, open ends", "u_t + P*(1 + x)*u_x = u_xx", "u_x = 0", "u_x = 0"),
                new Family("layers", "if(x < 0.43, 1, R)*u_t = dx(if(x < 0.43, 1, R^3)*u_x - P*u)", "u = 0", "u_x = 0"),
                new Family("advection", "u_t + R*u_x = 0", "u = 0", ""),
                new Family("advection past a source", "u_t + R*u_x = if(x < 0.43, 1, 0)", "u = 0", ""),
                new Family("flow that stops at the walls", "u_t + dx(x*(1 - x)*u) = -u", "", ""),
                new Family(
                        "acoustics in a wind", "u v", "u_t + u_x/2 = -v_x; v_t + v_x/2 = -u_x", "u + v = 0", "u = 0"),
                new Family("acoustic absorber", "u v", "u_t = -v_x; v_t = -u_x", "u + R*v = 0", "v = 0"),
                new Family(
                        "absorbers in a wind",
                        "u v",
                        "u_t + u_x/2 = -v_x; v_t + v_x/2 = -u_x",
                        "u + v = 0",
                        "u - v = 0"),
                new Family("layered acoustics", "u v", "u_t = -v_x; if(x < 0.43, 1, R)*v_t = -u_x", "v = 0", "u = 0"),
                new Family(
                        "heat exchanger",
                        "u v",
                        "u_t + P*u_x = v - u; v_t = v_xx + u - v",
                        "u = 0; v_x = 0",
                        "v_x = 0"),
                new Family("dispersion", "u_t + u_xxx = 0", "u = 0", "u = 0; u_x = 0"),
                new Family("dispersion backwards", "u_t = R*u_xxx", "u = 0; u_x = 0", "u = 0"),
                new Family("clamped plate", "u_t = -u_xxxx", "u = 0; u_x = 0", "u = 0; u_xx = 0"),
                new Family("thin film", "u_t = R*u_xx - u_xxxx", "u_x = 0; u_xxx = 0", "u_x = 0; u_xxx = 0"),
                new Family("string", "u v", waves, "u = 0", "u = 0"),
                new Family("free string", "u v", waves, "u_x = 0", "u = 0"),
                new Family("absorbing end", "u v", waves, "u = 0", "u_x + R*v = 0"),
                new Family("layered string", "u v", "u_t = v; v_t = dx(if(x < 0.43, 1, R)*u_x)", "u = 0", "u_x = 0"),
                new Family("damped string", "u v", waves + " + R^4*1e-4*v_xx", "u = 0; v = 0", "u = 0; v = 0"),
                new Family("acoustics", "u v", "u_t = -v_x; v_t = -u_x", "v = 0", "v = 0"),
                new Family("open pipe", "u v", "u_t = -v_x; v_t = -u_x", "v = 0", "u = 0"),
                new Family("Schroedinger", "u v", "u_t = -v_xx; v_t = u_xx", "u = 0; v = 0", "u_x = 0; v_x = 0"),
                new Family("hinged beam", "u v", beam, "u = 0; u_xx = 0", "u = 0; u_xx = 0"),
                new Family("clamped beam", "u v", beam, "u = 0; u_x = 0", "u = 0; u_x = 0"),
                new Family("cantilever", "u v", beam, "u = 0; u_x = 0", "u_xx = 0; u_xxx = 0"),
                new Family("vorticity", "u v", "v_t = v_xx; u_xx = -v", "u = 0; u_x = 0", "u = 0; u_x = 0"));
    }

    @Tag("slow")
    @ParameterizedTest
    @MethodSource("families")
    void noModeGrows(Family family) {
        assertThat(growing(family, 0, DRAWS)).isEmpty();
    }

    /** Draw 1 has the default order. */
    @ParameterizedTest
    @MethodSource("families")
    void noModeGrowsInOneDraw(Family family) {
        assertThat(growing(family, 1, 2)).isEmpty();
    }

    static List<String> growing(Family family, int from, int to) {
        Random random = new Random(family.name.hashCode());
        List<String> growing = new ArrayList<>();
        for (int draw = from; draw < to; draw++) {
            int order = 2 + 2 * (draw % 4);
            int cells = 16 + random.nextInt(20);
            double peclet = Math.pow(10, 3 * random.nextDouble() - 1);
            double ratio = Math.pow(10, 2 * random.nextDouble() - 1);
            String toml =
                    "equations = %s\nboundary = { left = %s, right = %s }\ninitial = { %s }\nlet = { P = %s, R = %s }\n"
                            .formatted(
                                    list(family.equations),
                                    list(family.left),
                                    list(family.right),
                                    family.unknowns.replace(" ", " = 0, ") + " = 0",
                                    peclet * cells,
                                    ratio);
            double growth = growth(Fixtures.plan(Fixtures.text(
                            toml + "domain = { x = [0, 1], t = [0, 1] }",
                            "space.order=" + order,
                            "space.cells=" + cells))
                    .model());
            if (!(growth < 1e-6)) {
                growing.add(
                        "order %d, %d cells, Péclet %.2g, R %.2g: %.2g".formatted(order, cells, peclet, ratio, growth));
            }
        }
        return growing;
    }

    private static String list(String items) {
        return items.isEmpty() ? "[]" : "['" + items.replace("; ", "', '") + "']";
    }

    /**
     * The logarithm of the largest eigenvalue's size, for steps of the θ-method on M·u' + K·u = 0. At θ = 1/2 it is positive just if
     * a mode grows. A trace more damps the constraints' modes, and shorter steps keep that from hiding a fast one.
     */
    private static double growth(Model model) {
        int size = model.size();
        RealMatrix[] matrices = {MatrixUtils.createRealMatrix(size, size), MatrixUtils.createRealMatrix(size, size)};
        try (Device device = Hardware.of("cpu").open()) {
            KernelOperator operator = new KernelOperator(model, device);
            Buffer zero = device.constant(new double[size]);
            Buffer unit = device.doubles(size);
            Buffer column = device.doubles(size);
            operator.moveTo(0, zero, zero);
            for (int k = 0; k < 2 * size; k++) {
                double[] values = new double[size];
                values[k / 2] = 1;
                device.upload(values, unit);
                operator.multiply(k % 2, 1 - k % 2, unit, column);
                matrices[k % 2].setColumn(k / 2, device.download(column));
            }
        }
        return DoubleStream.of(1e-1, 1e-3, 1e-5)
                .map(step -> logSpectralRadius(
                        new LUDecomposition(matrices[0].add(matrices[1].scalarMultiply(THETA * step)), 0)
                                .getSolver()
                                .solve(matrices[0].add(matrices[1].scalarMultiply((THETA - 1) * step)))))
                .max()
                .orElseThrow();
    }

    /** By Gelfand's formula, which unlike the QR algorithm does not mind defective eigenvalues. */
    private static double logSpectralRadius(RealMatrix matrix) {
        RealMatrix power = matrix;
        double sum = 0;
        for (int k = 0; k < 36; k++) {
            double norm = power.getNorm1();
            sum += Math.scalb(Math.log(norm), -k);
            power = power.scalarMultiply(1 / norm);
            power = power.multiply(power);
        }
        return sum;
    }
}
