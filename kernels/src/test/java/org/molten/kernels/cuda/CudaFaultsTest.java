package org.molten.kernels.cuda;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CudaFaultsTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "libJCusparse.so: libcusparse.so.12: cannot open shared object file | Linux | amd64 | cuSPARSE (libcusparse.so.12) was not found",
                "libJCudaDriver.so: libc.so.6: version `GLIBC_2.34' not found | Linux | amd64 | C libraries are too old",
                "libJNvrtc.so: libnvrtc.so.12: wrong ELF class: ELFCLASS32 | Linux | amd64 | 64-bit",
                "libJNvrtc.so: failed to map segment from shared object | Linux | amd64 | MOLTEN_CACHE",
                "JCusparse.dll: Can't find dependent libraries | Windows 11 | amd64 | cuSPARSE, or a library that it needs",
                "No resource found | Linux | aarch64 | this is Linux on aarch64",
                "No resource found | Mac OS X | x86_64 | only on Linux or Windows"
            })
    void namesWhatTheLoaderReports(String message, String system, String processor, String cause) {
        assertThat(CudaFaults.ofLoading(message, "cuSPARSE", system, processor)).contains(cause);
    }
}
