package org.molten.discretizations.boundary;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.molten.discretizations.Problems;
import org.molten.discretizations.analysis.PrincipalPart;
import org.molten.discretizations.grid.Side;
import org.molten.discretizations.problem.Condition;
import org.molten.discretizations.problem.FluxForm;
import org.molten.discretizations.problem.Written;
import org.molten.kernels.expr.Expr;

class WallFluxesTest {
    private static WallFluxes walls(String equation, String left, String right) {
        Written problem = Problems.written(equation, "1", left, right);
        PrincipalPart part = PrincipalPart.of(Problems.sampler(problem), problem);
        return new WallFluxes(
                part, List.of(FluxForm.of(problem.equations().get(0), 0, axis -> true)), Boundary.place(problem, part));
    }

    private static Map<Integer, Expr> fluxes(WallFluxes walls) {
        return walls.equations().get(0).along(0).orElseThrow().divergence().walls();
    }

    /** The flux is -4·u_x, and u is 2. */
    @Test
    void aRobinConditionBecomesAFluxAndADirichletOneKeepsItsRow() {
        WallFluxes walls = walls("u_t = 4*u_xx", "u = 1", "2*u_x = 3*(1 - u)");
        assertThat(fluxes(walls)).containsOnlyKeys(1);
        assertThat(Problems.value(fluxes(walls).get(1))).isEqualTo(6);
        assertThat(walls.conditions).extracting(Condition::side).containsExactly(Side.LEFT);
    }

    @Test
    void aThirdDerivativeGivesTheFluxOfAFourth() {
        WallFluxes walls = walls("u_t = -2*u_xxxx", "u_x = 0; u_xxx = 3", "u_x = 0; u_xxx = 0");
        assertThat(Problems.value(fluxes(walls).get(0))).isEqualTo(6);
        assertThat(walls.conditions).isEmpty();
    }

    @Test
    void anOutflowLetsOutItsOwnFlux() {
        assertThat(Problems.value(fluxes(walls("u_t + 3*u_x = 0", "u = 1", "")).get(1)))
                .isEqualTo(6);
    }

    @ParameterizedTest
    @CsvSource({
        "u_t = u_xx, u = 0, '', too few conditions on the right",
        "u_t + u_x = 0, u = 0, u = 0, too many conditions on the right",
        "u_t = -u_xxxx, u = 0, u = 0; u_x = 0, too few conditions on the left"
    })
    void conditionsAreCounted(String equation, String left, String right, String words) {
        assertThatThrownBy(() -> walls(equation, left, right)).hasMessageContaining(words);
    }
}
