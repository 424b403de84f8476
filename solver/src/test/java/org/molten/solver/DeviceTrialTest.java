package org.molten.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class DeviceTrialTest {
    @Test
    void aDeviceThatCannotBeOpenedFailsEachWorkloadOnceWithTheCause() {
        List<DeviceTrial.Timing> timings = new ArrayList<>();
        DeviceTrial.run(new Hardware("opencl", 99, 1), timings::add);
        assertThat(timings)
                .hasSize(4)
                .noneMatch(DeviceTrial.Timing::passed)
                .allMatch(timing -> timing.failure().contains("not available"));
    }

    @Test
    void aTimingComparesTheDeviceWithTheCpu() {
        assertThatThrownBy(() -> DeviceTrial.run(new Hardware("cpu", 0, 1), timing -> {
                    assertThat(timing.passed()).isTrue();
                    assertThat(timing.unknowns()).isEqualTo(4097);
                    assertThat(timing.launches()).isPositive();
                    throw new IllegalStateException("one is enough");
                }))
                .hasMessage("one is enough");
    }
}
