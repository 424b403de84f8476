package org.molten.solver;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.molten.kernels.cuda.Nvrtc;

/** Compiles the kernels in MOLTEN_KERNEL_FOLDER with NVIDIA's compiler, which must be on the library path. */
@Tag("nvrtc")
class RealNvrtcTest {
    private static final Pattern SPILLS = Pattern.compile("(\\d+) bytes spill stores, (\\d+) bytes spill loads");

    @ParameterizedTest
    @ValueSource(strings = {"sm_70", "sm_80", "sm_90"})
    void everyKernelCompilesWithoutSpills(String target) throws IOException {
        List<String> sources = new ArrayList<>();
        try (Stream<Path> files = Files.list(Path.of(System.getenv("MOLTEN_KERNEL_FOLDER")))) {
            for (Path file : files.toList()) {
                sources.add(Files.readString(file));
            }
        }
        assertThat(sources).hasSizeGreaterThan(100);
        sources.parallelStream().forEach(source -> {
            Nvrtc.Compiled compiled = Nvrtc.compile(source, target);
            assertThat(compiled.image()).startsWith(0x7F, 'E', 'L', 'F');
            assertThat(SPILLS.matcher(compiled.log()).results().map(found -> found.group(1) + " " + found.group(2)))
                    .as(compiled.log())
                    .isNotEmpty()
                    .containsOnly("0 0");
        });
        System.out.println(sources.size() + " kernels compiled for " + target);
    }
}
