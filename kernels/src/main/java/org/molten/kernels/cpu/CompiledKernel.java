package org.molten.kernels.cpu;

import java.util.Arrays;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.molten.kernels.ArrayRef;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.KernelBody;
import org.molten.kernels.NumberType;
import org.molten.kernels.SourceCache;

/**
 * The classes of one kernel. Vector code is a thousand times slower until the JIT has compiled it, so a kernel starts
 * on its plain loop. Once it has used enough time, its vector twin is warmed up on dummy data in the background, and
 * takes over if it proves faster.
 */
final class CompiledKernel {
    private static final SourceCache<CompiledKernel> CACHE = new SourceCache<>();
    private static final long HOT_NANOS = 25_000_000;

    /** More than a kernel gets that only sets up. */
    private static final int HOT_LAUNCHES = 40;

    /** About what a twin costs to compile. */
    private static final long COSTLY_NANOS = 120_000_000;

    private static final long WARM_UP_NANOS = 3_000_000_000L;
    private static final int TRIAL_LENGTH = 256;
    private static final int WIDEST_VECTOR_BYTES = 64;
    private static final int TRIAL_MARGIN = 64;
    private static final ExecutorService WARMER =
            new ThreadPoolExecutor(0, 1, 1, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), task -> {
                Thread thread = new Thread(task, "molten-warm-up");
                thread.setDaemon(true);
                return thread;
            });

    private final String name;
    private final NumberType precision;
    private final NumberType[] types;
    private final Class<?> plain;
    private final @Nullable String vectorSource;
    private final int largestShift;
    private final AtomicLong nanosUsed = new AtomicLong();
    private final AtomicLong launches = new AtomicLong();
    private final AtomicBoolean warming = new AtomicBoolean();
    private volatile @Nullable RowKernel vector;

    private CompiledKernel(String source, Kernel kernel, KernelBody body) {
        name = kernel.name();
        precision = body.precision();
        types = Arrays.stream(body.arrays()).map(ArrayRef::type).toArray(NumberType[]::new);
        plain = JavaCompiler.compile(source, name);
        vectorSource = VectorSource.of(kernel, body);
        largestShift = kernel.nodes().stream()
                .mapToInt(node -> node.data() instanceof Element element ? Math.abs(element.shift()) : 0)
                .max()
                .orElse(0);
    }

    static CompiledKernel of(Kernel kernel, KernelBody body) {
        return CACHE.get(JavaSource.of(kernel, body), source -> new CompiledKernel(source, kernel, body));
    }

    private static RowKernel instance(Class<?> type) {
        try {
            return (RowKernel) type.getConstructor().newInstance();
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    RowKernel newPlain() {
        return instance(plain);
    }

    /** The vector twin, once it is the faster. */
    @Nullable
    RowKernel vector() {
        return vector;
    }

    /** The vector twin at once, however slow, or null if there is none. */
    @Nullable
    RowKernel newVector() {
        return vectorSource == null || !VectorModule.PRESENT
                ? null
                : instance(JavaCompiler.compile(vectorSource, name + "_simd"));
    }

    /** Counts time spent in the plain loop; {@code shape} tells how many arguments of each kind it takes. */
    void charge(long nanos, RowKernel.Frame shape) {
        long used = nanosUsed.addAndGet(nanos);
        boolean hot = (launches.incrementAndGet() >= HOT_LAUNCHES && used >= HOT_NANOS) || used >= COSTLY_NANOS;
        if (hot) {
            warmUpSoon(shape);
        }
    }

    void warmUpSoon(RowKernel.Frame shape) {
        if (vectorSource != null && !warming.getAndSet(true)) {
            WARMER.execute(() -> warmUp(shape));
        }
    }

    private void warmUp(RowKernel.Frame shape) {
        RowKernel twin = newVector();
        if (twin == null) {
            return;
        }
        RowKernel.Frame frame = dummy(shape);
        RowKernel rival = newPlain();
        long deadline = System.nanoTime() + WARM_UP_NANOS;
        // The launcher's options make few calls enough. Without them, the JIT wants thousands.
        for (int calls = 40; System.nanoTime() < deadline; calls = Math.min(1500, calls + calls / 4)) {
            for (int k = 0; k < calls; k++) {
                int length = WIDEST_VECTOR_BYTES / precision.bytes() * (1 + (k & 1));
                twin.run(frame, 0, 0, 0, 0, length);
                // A rival that is still interpreted would lose even to a twin that is not yet optimised.
                rival.run(frame, 0, 0, 0, 0, length);
            }
            if (bestTime(twin, frame) < bestTime(rival, frame)) {
                vector = twin;
                return;
            }
            LockSupport.parkNanos(8_000_000);
        }
    }

    private RowKernel.Frame dummy(RowKernel.Frame shape) {
        int margin = TRIAL_MARGIN + largestShift;
        Object[] arrays = new Object[shape.arrays.length];
        // Zeros stay zeros or become NaN; other values could decay into slow subnormals.
        Arrays.setAll(arrays, k -> types[k].newArray(TRIAL_LENGTH + 2 * margin));
        int[] offsets = new int[shape.offsets.length];
        Arrays.fill(offsets, margin);
        return new RowKernel.Frame(
                arrays,
                new double[shape.scalars.length],
                offsets,
                shape.ints,
                new double[shape.terms.length][TRIAL_LENGTH]);
    }

    private static long bestTime(RowKernel kernel, RowKernel.Frame frame) {
        long best = Long.MAX_VALUE;
        for (int trial = 0; trial < 4; trial++) {
            long start = System.nanoTime();
            kernel.run(frame, 0, 0, 0, 0, TRIAL_LENGTH);
            best = Math.min(best, System.nanoTime() - start);
        }
        return best;
    }
}
