package org.molten.benchmarks;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.operator.KernelOperator;
import org.molten.discretizations.operator.Operator;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Launch;
import org.molten.solver.Hardware;
import org.molten.solver.dirk.StageSum;
import org.molten.solver.input.Settings;
import org.molten.solver.linear.Vectors;
import org.molten.solver.linear.multigrid.SmootherWorkload;
import org.molten.solver.plan.Specification;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/** The bytes that the main kernels must move each second on 4096² cells, against those of a = b + s·c on the same device. */
@State(Scope.Thread)
@Fork(1)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 2, time = 1)
@SuppressWarnings("NullAway.Init") // JMH fills the fields.
public class KernelBandwidth {
    private static final int CELLS = 4096;
    private static final int STAGES = 10;

    /** Bytes read and written for each point. The residual's two flux passes move 3 doubles each, and it reads 4 to write 1. The smoother moves 9 floats. */
    private static final Map<String, Integer> BYTES =
            Map.of("triad", 24, "residual", 88, "smoother", 36, "stage_sum", 8 * (STAGES + 3));

    private static final String PLATE = """
            equations = "u_t = dx(k*u_x) + dy(k*u_y) + sin(x*y)"
            let.k = "1 + sin(3*x*y)/2"
            domain = { x = [0, 1], y = [0, 1], t = [0, 1] }
            boundary.all = "u = 0"
            initial.u = 0
            """;

    @Param({"cpu", "opencl"})
    public String backend;

    @Param({"triad", "residual", "smoother", "stage_sum"})
    public String kernel;

    private Device device;
    private Launch launch;

    /** Builds the kernel and its arrays. */
    @Setup
    public void open() {
        device = Hardware.of(backend).open();
        Model model = new Specification(Settings.parse(PLATE, "plate", Path.of("")))
                .discretise(new int[] {CELLS, CELLS})
                .model();
        Vectors vectors = new Vectors(device, model.size(), 1);
        Buffer a = vectors.allocate();
        Buffer b = vectors.allocate();
        Buffer c = vectors.allocate();
        switch (kernel) {
            case "triad" -> launch = () -> vectors.combine(1, b, 2, c, a);
            case "smoother" -> launch = SmootherWorkload.sweep(device, model.grid());
            case "residual" -> {
                Operator operator = new KernelOperator(model, device);
                launch = () -> {
                    operator.moveTo(0, b, c);
                    operator.residual(a);
                };
            }
            default -> {
                StageSum sum = new StageSum(
                        vectors,
                        Stream.generate(vectors::allocate).limit(STAGES).toArray(Buffer[]::new));
                double[] weights = new double[STAGES];
                // A derivative of weight zero would not be read.
                Arrays.fill(weights, 1);
                launch = () -> sum.write(a, 1, weights, 1, weights, b, c);
            }
        }
    }

    /** One launch, waited for. */
    @Benchmark
    public void run() {
        launch.run();
        device.finish();
    }

    /** Frees the device. */
    @TearDown
    public void close() {
        device.close();
    }

    /** Prints a table for the back ends that are named. */
    public static void main(String[] backends) throws RunnerException {
        System.out.println(
                "| Back end | Kernel | Bytes a point | GB/s | Share of the triad |\n| --- | --- | --- | --- | --- |");
        for (String backend : backends) {
            Map<String, Double> rates = new TreeMap<>();
            for (RunResult result : new Runner(new OptionsBuilder()
                            .param("backend", backend)
                            .shouldFailOnError(true)
                            .verbosity(VerboseMode.SILENT)
                            .build())
                    .run()) {
                String name = result.getParams().getParam("kernel");
                rates.put(name, result.getPrimaryResult().getScore() * CELLS * CELLS * bytes(name) * 1e-9);
            }
            double triad = requireNonNull(rates.get("triad"));
            rates.forEach((name, rate) -> System.out.printf(
                    Locale.ROOT,
                    "| `%s` | %s | %d | %.1f | %.0f %% |%n",
                    backend,
                    name,
                    bytes(name),
                    rate,
                    100 * rate / triad));
        }
    }

    private static int bytes(String kernel) {
        return requireNonNull(BYTES.get(kernel));
    }
}
