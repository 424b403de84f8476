package org.molten.discretizations.grid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.ejml.data.Complex_F64;
import org.ejml.simple.SimpleMatrix;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class StencilTest {
    private static RealMatrix matrix(Stencil.Kind kind, Axis axis, Differencing rule) {
        Stencil stencil = new Stencil(kind, axis, rule);
        RealMatrix matrix = MatrixUtils.createRealMatrix(stencil.targets(), axis.points(kind.fromFaces()).length);
        for (int row = 0; row < stencil.targets(); row++) {
            for (int k = 0; k < stencil.count(row); k++) {
                matrix.setEntry(row, stencil.first(row) + k, stencil.weight(row, k));
            }
        }
        return matrix;
    }

    /** By EJML, since Hipparchus finds complex pairs here that LAPACK does not. */
    private static Stream<Complex_F64> eigenvalues(RealMatrix matrix, int first, int last) {
        return new SimpleMatrix(matrix.getSubMatrix(first, last, first, last).getData())
                .eig().getEigenvalues().stream();
    }

    static Stream<Arguments> grids() {
        return Stream.of(2, 4, 6, 8).flatMap(order -> Stream.of(20, 47, 80).map(cells -> Arguments.of(order, cells)));
    }

    @ParameterizedTest
    @MethodSource("grids")
    void gradedClosuresAreStableForAdvection(int order, int cells) {
        for (int bias : new int[] {0, -1}) {
            RealMatrix slope = matrix(
                    new Stencil.Kind(0, 1, false, false, bias),
                    Axis.uniform(0, cells, cells, false),
                    new Differencing(order, Differencing.Closure.GRADED));
            assertThat(eigenvalues(slope, 1, cells)).allMatch(value -> value.getReal() > -1e-10);
        }
    }

    @ParameterizedTest
    @MethodSource("grids")
    void gradedClosuresAreStableForWavesAndFullOnesForDiffusion(int order, int cells) {
        Axis axis = Axis.uniform(0, cells, cells, false);
        for (Differencing.Closure closure : List.of(Differencing.Closure.GRADED, Differencing.Closure.FULL)) {
            Differencing rule = new Differencing(order, closure);
            RealMatrix fluxForm = matrix(new Stencil.Kind(0, 1, true, false, 0), axis, rule)
                    .multiply(matrix(new Stencil.Kind(0, 1, false, true, 0), axis, rule));
            for (RealMatrix second : List.of(matrix(Stencil.Kind.nodal(0, 2), axis, rule), fluxForm)) {
                assertThat(eigenvalues(second, 1, cells - 1))
                        .allMatch(value -> value.getReal() < 0
                                && (closure == Differencing.Closure.FULL || Math.abs(value.getImaginary()) < 1e-9));
            }
        }
    }

    @Test
    void fourthOrderWeightsAreTheTextbookOnes() {
        RealMatrix second = matrix(
                Stencil.Kind.nodal(0, 2), Axis.uniform(0, 8, 8, false), new Differencing(4, Differencing.Closure.FULL));
        assertThat(second.scalarMultiply(12).getRow(4))
                .containsExactly(new double[] {0, 0, -1, 16, -30, 16, -1, 0, 0}, within(1e-12));
    }

    @Test
    void chebyshevQuadratureIsExactForPolynomials() {
        Grid grid = new Grid(List.of(Axis.chebyshev(0, 2, 9)));
        double[] values =
                Arrays.stream(grid.axis(0).nodes()).map(x -> Math.pow(x, 7)).toArray();
        assertThat(new GridFunctions(grid, 4).mean(values, 0)).isCloseTo(16, within(1e-13));
    }
}
