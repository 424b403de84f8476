package org.molten.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Kernel;
import org.molten.kernels.expr.Expr;

class OpenClDeviceTest {
    @Tag("slow")
    @Test
    void passesTheDeviceCheck() {
        assertThat(DeviceCheck.run(Fixtures.hardware("opencl"))).isNotEmpty().allMatch(DeviceCheck.Result::passed);
    }

    /** PoCL's own handler would let this return 1. */
    @Test
    void javaKeepsItsSignalHandlers() {
        try (Device device = Fixtures.hardware("opencl").open()) {
            Buffer out = device.doubles(1);
            // A number that no cache has seen makes the compiler run.
            device.launch(new Kernel("fresh").store(out.element(), Expr.of((double) System.nanoTime())), Box.of(1))
                    .run();
            int zero = (int) Math.min(0, device.download(out)[0]);
            assertThatThrownBy(() -> System.out.println(1 / zero)).isInstanceOf(ArithmeticException.class);
        }
    }
}
