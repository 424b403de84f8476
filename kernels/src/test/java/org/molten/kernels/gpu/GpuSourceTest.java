package org.molten.kernels.gpu;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.molten.kernels.Device;
import org.molten.kernels.Kernel;
import org.molten.kernels.KernelBody;
import org.molten.kernels.Scalar;
import org.molten.kernels.Totals;
import org.molten.kernels.cpu.CpuBackend;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Op;

/** What the generated C must have, whatever compiles it. The back ends' suites run it. */
class GpuSourceTest {
    private final Device device = new Device(new CpuBackend(1));

    @AfterEach
    void free() {
        device.close();
    }

    private String source(Kernel kernel, boolean strided) {
        return GpuSource.of(kernel, new KernelBody(kernel, device), strided);
    }

    private Kernel shifted(int offset, double factor) {
        Expr sine = device.doubles(20).element().offset(offset).get().map(Op.SIN);
        return new Kernel("k")
                .store(
                        device.doubles(20).element(),
                        sine.square().plus(sine.times(Scalar.of(factor).expr())));
    }

    @Test
    void otherArraysOffsetsAndScalarsNeedNoNewSource() {
        assertThat(source(shifted(3, 2), false)).isEqualTo(source(shifted(7, 5), false));
    }

    @Test
    void aCommonSubexpressionIsComputedOnce() {
        assertThat(source(shifted(3, 2), false)).containsOnlyOnce("sin(").doesNotContain("for (");
    }

    @Test
    void aReductionLoopsAndJoinsThroughSharedMemory() {
        String text = source(
                new Kernel("k")
                        .sum(
                                new Totals(device, 1),
                                0,
                                device.doubles(20).element().get()),
                true);
        assertThat(text).contains("SHARED double tree", "partials[", "for (int i");
        assertThat(text.chars().filter(c -> c == '{').count())
                .isEqualTo(text.chars().filter(c -> c == '}').count());
    }
}
