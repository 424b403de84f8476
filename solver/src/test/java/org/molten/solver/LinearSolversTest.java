package org.molten.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Optional;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.operator.KernelOperator;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.NumberType;
import org.molten.kernels.cpu.CpuBackend;
import org.molten.solver.linear.Inverse;
import org.molten.solver.linear.Point;
import org.molten.solver.linear.Vectors;
import org.molten.solver.linear.assembly.Assembly;
import org.molten.solver.linear.banded.BandedSetup;
import org.molten.solver.linear.krylov.BiCgStab;
import org.molten.solver.linear.krylov.ConjugateGradients;
import org.molten.solver.linear.krylov.Criterion;
import org.molten.solver.linear.krylov.Gmres;
import org.molten.solver.linear.krylov.InnerProduct;
import org.molten.solver.linear.krylov.KrylovMethod;
import org.molten.solver.linear.krylov.LinearResult;
import org.molten.solver.linear.krylov.LinearSystem;
import org.molten.solver.linear.multigrid.Multigrid;

/** Each linear solver alone, on systems whose solution is chosen first. */
class LinearSolversTest {
    private static final int SIZE = 60;
    private final Device device = new Device(new CpuBackend(1));

    @AfterEach
    void free() {
        device.close();
    }

    /** The rows -1 - skew, 2.1, -1 + skew, multiplied on the host, with no preconditioner. */
    private LinearSystem tridiagonal(double skew) {
        return new LinearSystem() {
            @Override
            public void multiply(Buffer v, Buffer result) {
                double[] x = device.download(v);
                device.upload(
                        IntStream.range(0, SIZE)
                                .mapToDouble(i -> 2.1 * x[i]
                                        - (i > 0 ? (1 + skew) * x[i - 1] : 0)
                                        - (i < SIZE - 1 ? (1 - skew) * x[i + 1] : 0))
                                .toArray(),
                        result);
            }

            @Override
            public void precondition(Buffer v, Buffer result) {
                device.upload(device.download(v), result);
            }
        };
    }

    @ParameterizedTest
    @CsvSource({"gmres, 0.3", "restarted, 0.3", "bicgstab, 0.3", "cg, 0"})
    void aKrylovMethodFindsTheSolutionOrSaysThatItHasNot(String name, double skew) {
        Vectors vectors = new Vectors(device, SIZE, 1);
        InnerProduct inner = new InnerProduct(vectors);
        Buffer ones = vectors.allocate();
        vectors.fill(1, ones);
        KrylovMethod method = switch (name) {
            case "gmres" -> new Gmres(inner, SIZE);
            case "restarted" -> new Gmres(inner, 5);
            case "bicgstab" -> new BiCgStab(inner);
            default -> new ConjugateGradients(inner, ones);
        };
        double[] wanted = new Random(1).doubles(SIZE, -1, 1).toArray();
        Buffer b = vectors.allocate();
        Buffer x = vectors.allocate();
        tridiagonal(skew).multiply(device.constant(wanted), b);
        LinearResult cutShort = method.solve(tridiagonal(skew), b, x, new Criterion(1e-12, 3));
        assertThat(cutShort.converged()).isFalse();
        assertThat(cutShort.iterations()).isEqualTo(3);
        assertThat(method.solve(tridiagonal(skew), b, x, new Criterion(1e-12, 1000))
                        .converged())
                .isTrue();
        assertThat(device.download(x)).containsExactly(wanted, within(1e-9));
    }

    /** The largest error that is left by so many corrections with an inverse of the compact operator. */
    private double errorAfter(int corrections, String problem, BiFunction<KernelOperator, Vectors, Inverse> maker) {
        Model model = Fixtures.plan(Fixtures.text(problem + "\ndomain.t = [0, 1]\ninitial.u = 0\nspace.order = 2"))
                .model();
        KernelOperator operator = new KernelOperator(model, device).compact();
        Vectors vectors = new Vectors(device, model.size(), 1);
        Point zero = new Point(0, vectors.allocate(), vectors.allocate());
        Inverse inverse = maker.apply(operator, vectors);
        inverse.refresh(zero);
        Buffer error = vectors.allocate();
        Buffer residual = vectors.allocate();
        Buffer correction = vectors.allocate();
        device.upload(new Random(2).doubles(model.size()).toArray(), error);
        for (int k = 0; k < corrections; k++) {
            operator.moveTo(0, zero.u(), zero.k());
            operator.multiply(1, 1, error, residual);
            inverse.apply(1, residual, correction);
            vectors.combine(1, error, -1, correction, error);
        }
        return vectors.largest(error);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "domain.y = [0, 1]\nspace.cells = [67, 50]",
                "domain.y = [0, 30]\nspace.cells = 64",
                "domain.y = [0, 1]\ndomain.z = [0, 1]\ndomain.periodic = 'y'\nspace.cells = [21, 24, 19]"
            })
    void eachMultigridCycleHalvesAnyError(String grid) {
        assertThat(errorAfter(
                        12,
                        "equations = 'u_t = laplace(u)'\nboundary.all = 'u = 0'\ndomain.x = [0, 1]\n" + grid,
                        (operator, vectors) -> new Multigrid(operator, vectors, 1, NumberType.DOUBLE, 2)))
                .isLessThan(Math.pow(2, -12));
    }

    /** The second matrix needs pivoting, and the third has corners. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "equations = 'u_t = dx((1 + x)*u_x)'\nboundary.all = 'u = 0'\nspace.cells = 3000",
                "equations = 'u_t = u - u_x'\nboundary.left = 'u = 0'\nspace.cells = 41",
                "equations = 'u_t = u_xx + sin(x)*u_x'\ndomain.periodic = 'x'\nspace.cells = 700"
            })
    void bandedLuIsExact(String problem) {
        assertThat(errorAfter(1, "domain.x = [0, 1]\n" + problem, (operator, vectors) -> {
                    BandedSetup setup = BandedSetup.of(new Assembly(operator, vectors), device);
                    setup.assembly().update(new Point(0, vectors.allocate(), vectors.allocate()));
                    return setup.factorisations(1, Optional.empty());
                }))
                .isLessThan(1e-8);
    }
}
