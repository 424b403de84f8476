package org.molten;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.molten.solver.Fixtures;
import org.molten.solver.Outcome;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** Needs ND4J's natives, which the Maven profile nd4j adds. */
@Tag("nd4j")
class Nd4jTest {
    @Test
    void arraysGoInAndComeBack() {
        Problem decay = Problem.of("u_t = -u")
                .with("domain.x", 0, 2)
                .with("domain.y", 0, 3)
                .with("domain.t", 0, 1)
                .with("space.cells", 2, 3);
        INDArray start = Nd4j.create(new float[][] {{0, 1, 2, 3}, {10, 11, 12, 13}, {20, 21, 22, 23}});
        INDArray end = Nd4jArrays.values(new Solver().solve(Nd4jArrays.withInitial(decay, "u", start)), "u");
        assertThat(end.shape()).containsExactly(3, 4);
        assertThat(end.getDouble(2, 1)).isCloseTo(21 / Math.E, within(1e-5));
        assertThatThrownBy(() -> new Solver().solve(Nd4jArrays.withInitial(decay, "u", start.transpose())))
                .hasMessageContaining("shape [4, 3]");
    }

    @Test
    void largeChebyshevGridsUseItsProducts() {
        Outcome outcome =
                Fixtures.solve(Fixtures.file("paper/advection-diffusion-2d", "space.points=150,131", "time.steps=4"));
        assertThat(outcome.device()).contains("ND4J");
        assertThat(Fixtures.errors(outcome).max()).isCloseTo(8.9688e-7, withinPercentage(5));
    }
}
