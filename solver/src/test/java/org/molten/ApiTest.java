package org.molten;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.molten.kernels.SourceCache;
import org.molten.solver.Fixtures;

class ApiTest {
    private static Problem rod(double k) {
        return Problem.of("u_t = k*u_xx")
                .with("let.k", k)
                .with("domain.x", 0, Math.PI)
                .with("domain.t", 0, 1)
                .with("boundary.all", "u = 0")
                .with("space.cells", 60)
                .with("time.steps", 10)
                .withInitial("u", (x, y) -> Math.sin(x));
    }

    @Test
    void aSecondSolveWithOtherNumbersCompilesNothing() {
        try (Solver solver = new Solver("cpu")) {
            assertThat(solver.solve(rod(0.3)).at("u", 1)).isCloseTo(Math.exp(-0.3) * Math.sin(1), within(1e-6));
            long compiled = SourceCache.compilations();
            for (double k : new double[] {0.7, 1, 2}) {
                assertThat(solver.solve(rod(k)).at("u", 1)).isCloseTo(Math.exp(-k) * Math.sin(1), within(1e-6));
            }
            assertThat(SourceCache.compilations()).isEqualTo(compiled);
        }
    }

    @Test
    void arraysAreIndexedByXThenY() {
        Problem still = Problem.of("u_t = 0")
                .with("domain.x", 0, 2)
                .with("domain.y", 0, 3)
                .with("domain.t", 0, 1)
                .with("space.cells", 2, 3);
        double[] values = {0, 1, 2, 3, 10, 11, 12, 13, 20, 21, 22, 23};
        Solution solution = new Solver().solve(still.withInitial("u", values));
        assertThat(solution.values("u")).containsExactly(values);
        assertThat(solution.at("u", 1.5, 2)).isCloseTo(17, within(1e-12));
        assertThatThrownBy(() -> solution.at("u", 5)).isInstanceOf(IllegalArgumentException.class);
    }

    @Test
    void anObserverSeesStepsAndCancels() {
        List<Double> middles = new ArrayList<>();
        assertThatThrownBy(() -> new Solver()
                        .solve(rod(1), (t, now) -> middles.add(now.get().at("u", Math.PI / 2)) && t < 0.15))
                .isInstanceOfSatisfying(
                        MoltenException.class, e -> assertThat(e.kind()).isEqualTo(MoltenException.Kind.CANCELLED));
        assertThat(middles)
                .hasSize(3)
                .last()
                .satisfies(value -> assertThat(value).isCloseTo(Math.exp(-0.2), within(1e-6)));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aSystemInJavaUsesTheSchemes(boolean hasJacobian) {
        OdeSystem stiff = new OdeSystem() {
            @Override
            public void rates(double t, double[] y, double[] rates) {
                rates[0] = -1e5 * (y[0] - y[1] * y[1]) - 2 * y[0];
                rates[1] = -y[1];
            }

            @Override
            public boolean jacobian(double t, double[] y, double[][] jacobian) {
                jacobian[0][0] = -1e5 - 2;
                jacobian[0][1] = 2e5 * y[1];
                jacobian[1][1] = -1;
                return hasJacobian;
            }
        };
        Solution solution =
                new Solver().solve(Problem.of(stiff, new double[] {1, 1}, 0, 1).with("time.rtol", 1e-9));
        assertThat(solution.at("y0")).isCloseTo(Math.exp(-2), within(1e-8));
    }

    @Test
    void aThousandSolvesOnManyThreadsLeaveNothingBehind() throws InterruptedException {
        IntStream.range(0, 1000).parallel().forEach(k -> {
            try (Solver solver = new Solver("cpu", 0, 2)) {
                Problem problem =
                        rod(k * 1e-3 + 0.01).with("time.steps", 3).with("space.cells", k % 100 == 0 ? 20_000 : 30);
                assertThat(solver.solve(problem).at("u", Math.PI / 2))
                        .isCloseTo(Math.exp(-k * 1e-3 - 0.01), within(1e-5));
            }
        });
        for (Thread thread : Thread.getAllStackTraces().keySet()) {
            if (thread.getName().startsWith("molten-worker")) {
                thread.join(10_000);
                assertThat(thread.isAlive()).isFalse();
            }
        }
    }

    /** The manual's programs check their own results. They run without the GPU libraries on the class path. */
    @Test
    void theManualsExamplesCompileAndRun(@TempDir Path folder) throws Exception {
        List<String> paths = Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                .filter(path -> !path.matches(".*(jcuda|jocl|jna|nd4j).*"))
                .toList();
        List<URL> urls = new ArrayList<>(List.of(folder.toUri().toURL()));
        for (String path : paths) {
            urls.add(Path.of(path).toUri().toURL());
        }
        Matcher examples = Pattern.compile("(?s)```java\n(.*?public class (\\w+).*?)```")
                .matcher(Files.readString(Fixtures.ROOT.resolve("docs/java.md")));
        int count = 0;
        try (URLClassLoader loader =
                new URLClassLoader(urls.toArray(new URL[0]), ClassLoader.getPlatformClassLoader())) {
            loader.setDefaultAssertionStatus(true);
            for (; examples.find(); count++) {
                Path source = Files.writeString(folder.resolve(examples.group(2) + ".java"), examples.group(1));
                assertThat(ToolProvider.getSystemJavaCompiler()
                                .run(
                                        null,
                                        null,
                                        null,
                                        "-cp",
                                        String.join(File.pathSeparator, paths),
                                        source.toString()))
                        .isZero();
                loader.loadClass(examples.group(2))
                        .getMethod("main", String[].class)
                        .invoke(null, (Object) new String[0]);
            }
        }
        assertThat(count).isEqualTo(2);
    }

    @Test
    void aBlockTakesAndGivesValuesInTheOrderXyz() {
        Problem block = Problem.of("u_t = 1")
                .with("domain.x", 0, 1)
                .with("domain.y", 0, 1)
                .with("domain.z", 0, 1)
                .with("domain.t", 0, 1)
                .with("space.cells", 5, 6, 8)
                .withInitial("u", (x, y, z) -> 100 * x + 10 * y + z);
        Solution solution = new Solver().solve(block);
        assertThat(solution.z()).hasSize(9);
        assertThat(solution.values("u")[(1 * 7 + 3) * 9 + 2]).isCloseTo(26.25, within(1e-10));
    }
}
