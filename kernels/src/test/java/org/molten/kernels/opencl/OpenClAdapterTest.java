package org.molten.kernels.opencl;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class OpenClAdapterTest {
    @Test
    void aDiscreteCardComesBeforeAnIntegratedOneAndThatBeforeAProcessor() {
        assertThat(OpenClAdapter.preference(true, true))
                .isStrictlyBetween(OpenClAdapter.preference(true, false), OpenClAdapter.preference(false, true));
    }
}
