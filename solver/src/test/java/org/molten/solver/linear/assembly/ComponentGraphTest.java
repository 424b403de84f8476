package org.molten.solver.linear.assembly;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.molten.kernels.SparsePattern;
import org.molten.solver.Fixtures;
import org.molten.solver.Outcome;

class ComponentGraphTest {
    /** The chain 2, 0, 3, 1, in which each reads itself and the one before. */
    private static final ComponentGraph CHAIN =
            new ComponentGraph(new SparsePattern(new int[] {0, 2, 4, 5, 7}, new int[] {0, 2, 1, 3, 2, 0, 3}), 1);

    @Test
    void aChainTakesTwoGroupsAndIsPutInOrder() {
        assertThat(CHAIN.groups()).containsExactly(0, 0, 1, 1);
        assertThat(CHAIN.chained()).containsExactly(1, 3, 0, 2);
    }

    /** With c_k = 1 + cos(πx) at first, c_k = (1 + exp(-π²t) cos(πx)) exp(-t) (1 + t + … + t^k/k!). */
    @Test
    void aLongChainIsSolvedByItsNarrowBand() {
        StringBuilder text = new StringBuilder(
                "domain = { x = [0, 1], t = [0, 0.3] }\nspace.cells = 20\nsolver.linear = 'banded'\n");
        IntFunction<String> equation =
                k -> "'c%1$d_t = c%1$d_xx - c%1$d%2$s'".formatted(k, k == 0 ? "" : " + c" + (k - 1));
        text.append("equations = " + IntStream.range(0, 30).mapToObj(equation).toList());
        text.append("\nboundary.all = "
                + IntStream.range(0, 30).mapToObj(k -> "'c" + k + "_n = 0'").toList());
        IntStream.range(0, 30).forEach(k -> text.append("\ninitial.c" + k * 7 % 30 + " = '1 + cos(pi*x)'"));
        Outcome outcome = Fixtures.solve(Fixtures.text(text.toString()));
        double wall = 1 + Math.exp(-0.3 * Math.PI * Math.PI);
        assertThat(outcome.last().at("c1", 0)[0]).isCloseTo(wall * Math.exp(-0.3) * 1.3, within(1e-4));
        assertThat(outcome.last().at("c29", 0)[0]).isCloseTo(wall, within(1e-4));
        // An exact matrix solves each stage of a linear problem at once.
        assertThat(outcome.work().newtonIterations())
                .isLessThan(12 * (outcome.work().steps() + outcome.work().rejectedSteps() + 2));
    }
}
