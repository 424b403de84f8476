package org.molten.kernels.mpi;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MpiCallsTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "MVAPICH2 Version      : 2.3.7 | true",
                "MVAPICH Version: 3.0 | true",
                "MPI VERSION    : CRAY MPICH version 8.1 | true",
                "Open MPI v4.1.4 | false"
            })
    void theVersionNamesTheInterface(String version, boolean mpich) {
        assertThat(MpiCalls.isMpich(version)).isEqualTo(mpich);
    }
}
