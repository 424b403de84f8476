package org.molten.solver.nonlinear;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.molten.solver.linear.stage.StageSolver;

/** The rules for accepting a stage, on made-up corrections in units of the tolerance. */
class ConvergenceTestTest {
    private record Matrix(
            StageSolver.Accuracy accuracy, boolean isTrue, boolean isFresh, boolean isCurrent, boolean isNonlinear)
            implements MatrixQuality {}

    private static final Matrix OLD = new Matrix(StageSolver.Accuracy.EXACT, false, false, false, true);
    private static final Matrix CONSTANT = new Matrix(StageSolver.Accuracy.EXACT, true, false, true, false);

    private static ConvergenceTest.Verdict judge(ConvergenceTest test, double... sizes) {
        Changes changes = new Changes(sizes.length);
        System.arraycopy(sizes, 0, changes.sizes, 0, sizes.length);
        Arrays.setAll(changes.amounts, c -> 1e-10 * sizes[c]);
        Arrays.fill(changes.scales, 1);
        return test.judge(changes);
    }

    @Test
    void aRateIsNeverTakenAcrossUnknowns() {
        ConvergenceTest test = new ConvergenceTest(OLD, 2, 1);
        test.begin(1);
        judge(test, 5, 1e8);
        assertThat(judge(test, 5, 0)).isEqualTo(ConvergenceTest.Verdict.UNSETTLED);
        assertThat(judge(test, 0.1, 0)).isEqualTo(ConvergenceTest.Verdict.SETTLED);
    }

    @ParameterizedTest
    @CsvSource({"1, false, SETTLED", "2, false, UNSETTLED", "1, true, UNSETTLED"})
    void aRateHoldsOnlyForItsOwnMatrix(double gamma, boolean renewed, ConvergenceTest.Verdict verdict) {
        ConvergenceTest test = new ConvergenceTest(CONSTANT, 1, 2);
        test.begin(1);
        judge(test, 1e8);
        judge(test, 1e-2);
        if (renewed) {
            test.matrixChanged();
        }
        test.begin(gamma);
        assertThat(judge(test, 1e4)).isEqualTo(verdict);
    }

    @Test
    void smallCorrectionsDoNotExcuseALargeResidual() {
        ConvergenceTest test = new ConvergenceTest(OLD, 1, 1);
        test.begin(1);
        for (int k = 0; k < 10; k++) {
            assertThat(judge(test, 1e-3)).isEqualTo(ConvergenceTest.Verdict.SETTLED);
            assertThat(test.accepts(1e6)).isFalse();
        }
        assertThat(test.accepts(0.5)).isTrue();
        assertThat(judge(test, Double.NaN)).isEqualTo(ConvergenceTest.Verdict.NOT_FINITE);
    }
}
