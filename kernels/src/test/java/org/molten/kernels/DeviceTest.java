package org.molten.kernels;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.molten.kernels.cpu.CpuBackend;

class DeviceTest {
    @Test
    void aScopeFreesItsOwnBuffersAndThoseOfInnerScopes() {
        try (Device device = new Device(new CpuBackend(1))) {
            device.doubles(10);
            long free = device.bytesFree();
            try (Device scope = device.scope()) {
                scope.doubles(100);
                scope.scope().ints(50);
                assertThat(device.bytesFree()).isEqualTo(free - 1000);
            }
            assertThat(device.bytesFree()).isEqualTo(free);
            assertThat(device.mostBytesHeld()).isEqualTo(1080);
        }
    }
}
