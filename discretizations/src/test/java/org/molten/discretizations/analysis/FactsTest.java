package org.molten.discretizations.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.molten.discretizations.Problems;
import org.molten.discretizations.boundary.Boundary;
import org.molten.discretizations.grid.Side;
import org.molten.discretizations.problem.Written;
import org.molten.kernels.expr.Expr;

class FactsTest {
    private static PrincipalPart part(Written problem) {
        return PrincipalPart.of(Problems.sampler(problem), problem);
    }

    /** Characteristics of u = 2 - 3x meet at t = 1/3. */
    @Test
    void wavesHaveTheirPecletNumberAndBreakingTime() {
        Written problem = Problems.written("u_t + u*u_x = 0.001*u_xx", "2 - 3*x", "u = 2", "u = -1");
        Waves.Family family = Waves.of(problem.equations(), List.of(Expr.ONE), Problems.survey(problem))
                .families()
                .get(0);
        assertThat(new double[] {family.peclet(), family.crossings(), family.steepening()})
                .containsExactly(new double[] {40, 100, 3}, within(1e-9));
        assertThat(List.of(family.nonlinear(), family.jumps(), family.driven())).containsExactly(true, false, false);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "u_t = dx(u^2*u_x) | 1 + 9*x | 100 | false | false",
                "u_t = dx(u^2*u_x) + sin(x) | 1 + 9*x | 100 | false | true",
                "u_t = dx(u*u_x) + sin(x) | if(x < 0.5, 1, 4) | 4 | false | false",
                "(1 + 99*exp(-((u - 0.5)/0.001)^2))*u_t = u_xx + x | x | 1 | true | false",
                "(1 + 99*exp(-((u - 0.5)/0.1)^2))*u_t = u_xx + x | x/2 + 0.25 | 1 | true | true",
                "(1 + u^2)*u_t = u_xx | x | 1 | false | false"
            })
    void materials(String equation, String start, double ratio, boolean steep, boolean held) {
        Written problem = Problems.written(equation, start, "u_x = 0", "u_x = 0");
        Material material = Material.of(0, problem, Problems.survey(problem));
        assertThat(material.conductivityRatio()).isCloseTo(ratio, within(1e-9));
        assertThat(List.of(material.steepCapacity(), material.held())).containsExactly(steep, held);
    }

    @Test
    void aNeumannInflowIsSeenOnItsOwnSide() {
        Written problem = Problems.written("u_t + 500*u_x = u_xx", "0", "u_x = 0", "u_x = 0");
        AxisFacts facts = AxisFacts.of(0, part(problem), Boundary.place(problem, part(problem)), false);
        assertThat(facts.neumannInflows()).containsOnlyKeys(Side.LEFT);
        assertThat(facts.peclet()).isCloseTo(10, within(1e-9));
    }

    @Test
    void onlyBackwardDiffusionIsIllPosed() {
        Written forward = Problems.written("u_t = u_xx + 1e6*u", "0", "", "");
        new Posedness(part(forward)).check(forward);
        Written backward = Problems.written("u_t = -u_xx", "0", "", "");
        assertThatThrownBy(() -> new Posedness(part(backward)).check(backward)).hasMessageContaining("ill-posed");
    }
}
