package org.molten.schemes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class AnalysisTest {
    private static final String RK4 =
            "{\"A\": [[0], [0.5, 0], [0, 0.5, 0], [0, 0, 1, 0]], \"b\": [0.16666666666666666, 0.3333333333333333, 0.3333333333333333, 0.16666666666666666]}";

    private static Tableau theta(double theta) {
        return TableauFile.parse("{\"A\": [[" + theta + "]], \"b\": [1]}", "theta");
    }

    @Test
    void treesAreCountedAsCayleyDid() {
        assertThat(IntStream.rangeClosed(1, 9)
                        .map(order -> RootedTree.ofOrder(order).size()))
                .containsExactly(1, 1, 2, 4, 9, 20, 48, 115, 286);
    }

    static List<String> names() {
        return Schemes.NAMES;
    }

    @ParameterizedTest
    @MethodSource("names")
    void aShippedSchemeIsWhatItsNameSays(String name) {
        String[] parts = name.split("-", -1);
        assertThat(Analysis.of(Schemes.named(name)))
                .containsEntry("stages", Integer.parseInt(parts[1]))
                .containsEntry("order", Integer.parseInt(parts[2]))
                .containsEntry("weak_stage_order", Integer.parseInt(parts[3]))
                .containsEntry("l_stable", name.contains("dirk"))
                .containsEntry("explicit", !name.contains("dirk"))
                .containsEntry("stiffly_accurate", name.contains("dirk") && !name.equals("dirk-5-5-1"));
    }

    /** The classical scheme's limits are in Hairer and Wanner, and the coefficients of strong stability in Ketcheson (2008). */
    @ParameterizedTest
    @CsvSource({
        "erk-4-4-1, 2.785, 2.828, 0",
        "erk-7-4-4, 2.785, 2.828, 0",
        "ssp-3-3-1, 2.513, 1.732, 1",
        "ssp-4-3-1, 5.149, 2.156, 2",
        "ssp-10-4-1, 13.917, 4.921, 6"
    })
    void explicitSchemesHaveTheirKnownLimits(String name, double real, double imaginary, double monotone) {
        ExplicitLimits limits = ExplicitLimits.of(Schemes.named(name));
        assertThat(new double[] {limits.real(), limits.imaginary(), limits.monotone()})
                .containsExactly(new double[] {real, imaginary, monotone}, within(2e-3));
    }

    @ParameterizedTest
    @MethodSource("names")
    void embeddedWeightsMeetTheirConditions(String name) {
        Tableau tableau = Schemes.named(name);
        int weak = StageResiduals.weakStageOrder(tableau, tableau.b());
        if (tableau.isExplicit()) {
            assertThat(tableau.embedded()).containsExactly(EmbeddedWeights.derive(tableau), within(1e-6));
            assertThat(Orders.classical(tableau, tableau.b()) - Orders.classical(tableau, tableau.embedded()))
                    .isBetween(1, 2);
            return;
        }
        for (double[] weights :
                weak < 3 ? new double[0][] : new double[][] {tableau.embedded(), EmbeddedWeights.derive(tableau)}) {
            assertThat(Orders.classical(tableau, weights)).isEqualTo(Orders.classical(tableau, tableau.b()) - 1);
            assertThat(StageResiduals.weakStageOrder(tableau, weights)).isGreaterThanOrEqualTo(weak - 1);
            assertThat(Stability.of(new Tableau("", "", tableau.a(), weights, null))
                            .atInfinity())
                    .isFinite();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"esdirk-9-4-4", "esdirk-15-5-5", "esdirk-19-4-7"})
    void theDesignedSchemesStayInsideTheStepWithOneMatrix(String name) {
        assertThat(Schemes.named(name).distinctDiagonals()).isOne();
        assertThat(Arrays.stream(Schemes.named(name).abscissae())).allMatch(c -> c >= 0 && c <= 1);
    }

    @ParameterizedTest
    @CsvSource({"dirk-7-4-4, 5.591e-5", "dirk-12-5-4, 3.690e-4", "dirk-12-5-5, 3.111e-3"})
    void thePapersSchemesHaveItsObjectiveAndDimension(String name, double objective) {
        Tableau tableau = Schemes.named(name);
        assertThat(Orders.objective(tableau)).isCloseTo(objective, withinPercentage(0.02));
        assertThat(Analysis.of(tableau)).containsEntry("dim_k", 2);
        assertThat(StageResiduals.minimalPolynomialRoots(tableau, 4))
                .containsExactly(tableau.diagonal(0), tableau.diagonal(1));
    }

    @ParameterizedTest
    @CsvSource({
        "0, false, false",
        "0.4999, false, false",
        "0.5, true, false",
        "0.7, true, false",
        "1, true, true",
        "-1, false, false"
    })
    void theThetaMethodIsAStableFromOneHalf(double theta, boolean aStable, boolean lStable) {
        assertThat(Analysis.of(theta(theta))).containsEntry("a_stable", aStable).containsEntry("l_stable", lStable);
    }

    /** Hairer and Wanner, Solving ODEs II, Table IV.6.4: six equal poles and order 5 need 0.1839 ≤ γ ≤ 0.3341. */
    @ParameterizedTest
    @CsvSource({"0.1835, false", "0.1843, true", "0.3338, true", "0.3400, false"})
    void aNarrowInstabilityIsFound(double gamma, boolean stable) {
        double[] monic =
                Analysis.monic(DoubleStream.generate(() -> gamma).limit(6).toArray());
        double[] q = IntStream.rangeClosed(0, 6).mapToDouble(k -> monic[6 - k]).toArray();
        int[] factorials = {1, 1, 2, 6, 24, 120};
        double[] p = IntStream.range(0, 6)
                .mapToDouble(k -> IntStream.rangeClosed(0, k)
                        .mapToDouble(m -> q[m] / factorials[k - m])
                        .sum())
                .toArray();
        assertThat(new Stability(p, q).isAStable()).isEqualTo(stable);
    }

    @Test
    void classicalRungeKutta() {
        Tableau tableau = TableauFile.parse(RK4, "rk4");
        assertThat(Analysis.of(tableau))
                .containsEntry("order", 4)
                .containsEntry("a_stable", false)
                .containsEntry("confluent_stages", List.of(List.of(2, 3)));
        assertThat(Stability.of(tableau).numerator())
                .containsExactly(new double[] {1, 1, 0.5, 1.0 / 6, 1.0 / 24}, within(1e-15));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "{\"A\": [[1, 1], [0, 1]], \"b\": [0, 1]} | above the diagonal",
                "{\"A\": [[1]], \"b\": [0.9]} | sums to 0.9",
                "{\"A\": [[1]], \"b\": [1, 0]} | b must be a list of 1",
                "{\"A\": [[\"one\"]], \"b\": [1]} | row 1 of A",
                "{\"A\": [[1]], \"b\": [1], \"c\": [0.5]} | row sums",
                "{\"A\": [[1] | invalid JSON"
            })
    void aMalformedTableauIsRefusedWithItsCause(String json, String cause) {
        assertThatThrownBy(() -> TableauFile.parse(json, "bad"))
                .isInstanceOf(TableauException.class)
                .hasMessageContaining(cause);
    }
}
