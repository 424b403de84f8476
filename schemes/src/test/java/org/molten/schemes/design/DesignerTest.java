package org.molten.schemes.design;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.molten.schemes.Analysis;
import org.molten.schemes.ProtheroRobinson;
import org.molten.schemes.StageResiduals;
import org.molten.schemes.Tableau;

class DesignerTest {
    private static Goal goal(int stages, int order, int weak) {
        return new Goal(stages, order, weak, false, false, Double.POSITIVE_INFINITY, Goal.Objective.CLASSICAL);
    }

    private static Designer.Status search(Goal goal, int starts, int threads) {
        return new Designer(goal, 7, status -> {}).search(1, starts, Double.POSITIVE_INFINITY, threads);
    }

    @Test
    void aSeedDecidesTheSchemeOnAnyNumberOfThreads() {
        Tableau found = search(goal(4, 3, 2), 12, 1).best();
        assertThat(Analysis.of(found))
                .containsEntry("order", 3)
                .containsEntry("l_stable", true)
                .containsEntry("stiffly_accurate", true);
        assertThat(StageResiduals.weakStageOrder(found, found.b())).isGreaterThanOrEqualTo(2);
        assertThat(search(goal(4, 3, 2), 12, 3).best().a()).isDeepEqualTo(found.a());
    }

    @Test
    void optionsAreKept() {
        Tableau found = search(new Goal(5, 3, 2, true, true, 1, Goal.Objective.CLASSICAL), 12, 2)
                .best();
        assertThat(found.diagonal(0)).isZero();
        assertThat(found.distinctDiagonals()).isOne();
        assertThat(Arrays.stream(found.abscissae())).allMatch(c -> c >= 0 && c <= 1);
    }

    @Test
    void theLinearObjectiveMeetsItsConditions() {
        Tableau found = search(new Goal(8, 3, 3, true, true, 1, Goal.Objective.LINEAR), 2, 2)
                .best();
        assertThat(Analysis.of(found)).containsEntry("l_stable", true).containsEntry("distinct_diagonals", 1);
        for (double z : ProtheroRobinson.STIFFNESSES) {
            assertThat(new ProtheroRobinson(found, z, 3).localError()).isCloseTo(0, within(1e-12));
        }
        assertThat(new Goal(7, 3, 3, true, true, 1, Goal.Objective.LINEAR).obstacle())
                .hasValueSatisfying(why -> assertThat(why).contains("2q + 2 stages"));
    }

    @Test
    void theStageBoundRulesOutTooFewStages() {
        assertThat(goal(5, 4, 4).obstacle())
                .hasValueSatisfying(why -> assertThat(why).contains("at least 6 stages"));
        assertThat(goal(6, 4, 4).obstacle()).isEmpty();
    }

    /** No L-stable SDIRK scheme of order 4 has four stages (Alexander, 1977). */
    @Test
    void aHopelessSearchSaysHowNearItCame() {
        Designer.Status status =
                search(new Goal(4, 4, 1, true, false, Double.POSITIVE_INFINITY, Goal.Objective.CLASSICAL), 6, 2);
        assertThat(status.best()).isNull();
        assertThat(status.nearest()).isBetween(1e-9, 10.0);
    }

    @Test
    void explicitSchemesWithTheFewestStagesAreFound() {
        Tableau found = search(new Goal(7, 4, 4, false, false, 1, Goal.Objective.EXPLICIT), 20, 2)
                .best();
        assertThat(Analysis.of(found))
                .containsEntry("explicit", true)
                .containsEntry("order", 4)
                .containsEntry("weak_stage_order", 4);
    }
}
