package org.molten.kernels.cpu;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.molten.kernels.Backend;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.MatrixProduct;
import org.molten.kernels.NumberType;
import org.molten.kernels.Task;

/** The pure Java back end. */
public final class CpuBackend implements Backend {
    /** When kernels use the Vector API. Results are the same in every mode. */
    public enum Simd {
        NEVER,
        WHEN_FASTER,
        ALWAYS
    }

    private static final class HeapBuffer extends Buffer {
        private @Nullable Object storage;

        HeapBuffer(int length, NumberType type) {
            super(length, type);
        }

        Object storage() {
            storage = storage == null ? type().newArray(length()) : storage;
            return storage;
        }
    }

    /** Below this size, copying to ND4J and calling it cost more than its GEMM saves. */
    private static final int LEAST_FOR_ND4J = 128;

    private final WorkerPool pool;
    private final Simd simd;
    private boolean usesNd4j;

    public CpuBackend(int threads) {
        this(threads, Simd.WHEN_FASTER);
    }

    public CpuBackend(int threads, Simd simd) {
        this.pool = new WorkerPool(threads);
        this.simd = simd;
    }

    public static boolean hasSimd() {
        return VectorModule.PRESENT;
    }

    static Object storage(Buffer buffer) {
        return ((HeapBuffer) buffer).storage();
    }

    @Override
    public String kind() {
        return "cpu";
    }

    @Override
    public String name() {
        return describe(pool.threads()) + (usesNd4j ? ", ND4J" : "");
    }

    public static String describe(int threads) {
        return System.getProperty("os.arch") + ", " + threads + (threads == 1 ? " thread, " : " threads, ")
                + (hasSimd() ? "SIMD" : "scalar (for SIMD, start Java with --add-modules jdk.incubator.vector)");
    }

    @Override
    public long capacity() {
        return Runtime.getRuntime().maxMemory();
    }

    @Override
    public Strengths strengths() {
        return Strengths.CPU;
    }

    @Override
    public void finish() {}

    @Override
    public Buffer create(int length, NumberType type, boolean certain) {
        HeapBuffer buffer = new HeapBuffer(length, type);
        if (certain) {
            // Taking the memory now makes a grid that is too large fail at the start.
            buffer.storage();
        }
        return buffer;
    }

    @Override
    public void free(Buffer buffer) {
        ((HeapBuffer) buffer).storage = null;
    }

    @Override
    public void copyIn(Object source, int length, Buffer target, int at) {
        System.arraycopy(source, 0, storage(target), at, length);
    }

    @Override
    public void copyOut(Buffer source, int at, int length, double[] target) {
        System.arraycopy(storage(source), at, target, 0, length);
    }

    @Override
    public List<Launch> compile(List<Task> tasks, Device owner) {
        // One kernel often serves several boxes, and writing out its source takes longer than a small launch.
        Map<Kernel, CpuLaunch.Code> codes = new HashMap<>();
        List<Launch> launches = new ArrayList<>();
        for (Task task : tasks) {
            CpuLaunch.Code code = codes.computeIfAbsent(task.kernel(), kernel -> CpuLaunch.Code.of(kernel, owner));
            launches.add(new CpuLaunch(task.kernel(), code, task.box(), pool, simd));
        }
        return launches;
    }

    @Override
    public List<Launch> compile(MatrixProduct product, Device owner) {
        boolean large = Math.min(product.inner(), Math.min(product.rows(), product.columns())) >= LEAST_FOR_ND4J;
        if (large && CpuBackend.class.getResource("/org/nd4j/linalg/cpu/nativecpu/CpuBackend.class") != null) {
            Nd4jMatrixProduct gemm = new Nd4jMatrixProduct(product);
            owner.onClose(gemm::close);
            usesNd4j = true;
            return List.of(gemm);
        }
        return compile(product.inSlices(), owner);
    }

    @Override
    public void close() {
        pool.close();
    }
}
