package org.molten.discretizations.choice;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.molten.discretizations.analysis.AxisFacts;
import org.molten.discretizations.analysis.Material;
import org.molten.discretizations.analysis.Waves;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Side;

/** Each rule, on both sides of each of its thresholds. */
class RulesTest {
    @ParameterizedTest
    @CsvSource({
        "1.9, 100, true, true, true, 9, false",
        "2.1, 100, true, true, false, 0, true",
        "9, 100, true, false, true, 0, true",
        "9, 100, true, false, false, 0.69, false",
        "9, 100, true, false, false, 0.71, true",
        "9, 100, false, true, false, 0, true",
        "9, 3e5, false, true, false, 0, false",
        "9, 100, false, false, true, 0, false"
    })
    void shocks(
            double peclet,
            double crossings,
            boolean nonlinear,
            boolean jumps,
            boolean driven,
            double steepening,
            boolean captured) {
        Waves.Family calm = new Waves.Family("y", 0, 0, false, false, false, 0);
        assertThat(ShockRule.expected(List.of(
                                calm,
                                new Waves.Family("x", peclet, crossings, nonlinear, jumps, driven, steepening),
                                calm))
                        .value())
                .isEqualTo(captured);
    }

    @ParameterizedTest
    @CsvSource({
        "false, 99, false, 4, '', ''",
        "false, 101, false, 2, '', u",
        "false, 1e4, true, 4, '', ''",
        "false, Infinity, true, 2, '', u",
        "true, 1, false, 2, u, ''",
        "true, 1, true, 4, u, ''"
    })
    void fronts(boolean steep, double ratio, boolean held, int order, String enthalpy, String kirchhoff) {
        Choices choices = FrontRule.decide(
                Choices.NONE, List.of(new Material("u", true, steep, false, false, ratio, held)), true);
        assertThat(choices.get(FrontRule.ORDER)).isEqualTo(order);
        assertThat(String.join("", choices.get(FrontRule.ENTHALPY))).isEqualTo(enthalpy);
        assertThat(String.join("", choices.get(FrontRule.KIRCHHOFF))).isEqualTo(kirchhoff);
    }

    @ParameterizedTest
    @CsvSource({
        "4, false, true, 3.9, 0, false, false, 4, FULL, false, false",
        "4, false, true, 4.1, 0, false, false, 4, GRADED, false, false",
        "6, false, true, 2.1, 0, false, true, 6, GRADED, true, true",
        "6, false, true, 1.9, 0, false, true, 6, FULL, true, false",
        "6, false, true, 5, 5, false, false, 4, GRADED, true, true",
        "4, false, false, 0, 0, true, false, 4, SUMMING, false, false",
        "4, true, false, 0, 0, true, false, 2, GRADED, true, false"
    })
    void closures(
            int wanted,
            boolean jump,
            boolean diffusive,
            double peclet,
            double inflow,
            boolean system,
            boolean wallFlux,
            int order,
            String closure,
            boolean volumes,
            boolean upwind) {
        AxisFacts facts = new AxisFacts(
                "x", Axis.uniform(0, 1, 10, false), jump, diffusive, peclet, Map.of(Side.RIGHT, inflow), false, system);
        Choices choices = ClosureRule.decide(Choices.NONE.pin(FrontRule.ORDER.is(wanted, "")), facts, wallFlux);
        assertThat(choices.get(ClosureRule.order("x"))).isEqualTo(order);
        assertThat(choices.get(ClosureRule.closure("x")).name()).isEqualTo(closure);
        assertThat(choices.get(ClosureRule.fluxForm("x"))).isEqualTo(volumes);
        assertThat(choices.get(ClosureRule.lowEnds("x"))).isEqualTo(inflow > 4 ? List.of("right") : List.of());
        assertThat(ClosureRule.upwind(choices, List.of(facts)).value()).isEqualTo(upwind);
    }
}
