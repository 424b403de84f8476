package org.molten.kernels.cpu;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Kernel;
import org.molten.kernels.KernelBody;
import org.molten.kernels.Launch;
import org.molten.kernels.MatrixProduct;
import org.molten.kernels.NumberType;

/** The pure Java back end. */
public final class CpuDevice extends Device {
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

    private final List<Runnable> nd4jReleases = new ArrayList<>();
    private final WorkerPool pool;
    private final Simd simd;

    public CpuDevice(int threads) {
        this(threads, Simd.WHEN_FASTER);
    }

    public CpuDevice(int threads, Simd simd) {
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
    public String backend() {
        return "cpu";
    }

    @Override
    public String name() {
        return describe(pool.threads()) + (nd4jReleases.isEmpty() ? "" : ", ND4J");
    }

    public static String describe(int threads) {
        return System.getProperty("os.arch") + ", " + threads + (threads == 1 ? " thread, " : " threads, ")
                + (hasSimd() ? "SIMD" : "scalar (for SIMD, start Java with --add-modules jdk.incubator.vector)");
    }

    @Override
    public long capacity() {
        return Runtime.getRuntime().maxMemory() / 10 * 7;
    }

    @Override
    public int interleave() {
        return 1;
    }

    @Override
    public void finish() {}

    @Override
    protected Buffer create(int length, NumberType type) {
        HeapBuffer buffer = new HeapBuffer(length, type);
        // Taking the memory now makes a grid that is too large fail at the start.
        buffer.storage();
        return buffer;
    }

    @Override
    public Buffer spareDoubles(int length) {
        return new HeapBuffer(length, NumberType.DOUBLE);
    }

    @Override
    protected void copyIn(Object source, int length, Buffer target) {
        System.arraycopy(source, 0, storage(target), 0, length);
    }

    @Override
    protected void copyOut(Buffer source, int length, double[] target) {
        System.arraycopy(storage(source), 0, target, 0, length);
    }

    @Override
    protected Launch compile(Kernel kernel, Box box) {
        return new CpuLaunch(kernel, new KernelBody(kernel, this), box, pool, simd);
    }

    @Override
    public Launch launch(MatrixProduct product) {
        boolean large = Math.min(product.inner(), Math.min(product.rows(), product.columns())) >= LEAST_FOR_ND4J;
        if (large && CpuDevice.class.getResource("/org/nd4j/linalg/cpu/nativecpu/CpuBackend.class") != null) {
            Nd4jMatrixProduct gemm = new Nd4jMatrixProduct(product);
            nd4jReleases.add(gemm::close);
            return counted(gemm);
        }
        return launch(product.inSlices());
    }

    @Override
    public void close() {
        pool.close();
        nd4jReleases.forEach(Runnable::run);
    }
}
