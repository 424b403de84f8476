package org.molten.kernels.cuda;

import static org.molten.kernels.cuda.CudaAdapter.check;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.function.IntSupplier;
import jcuda.NativePointerObject;
import jcuda.Pointer;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.CUfunction;
import jcuda.driver.CUstream;
import jcuda.driver.JCudaDriver;
import org.jspecify.annotations.Nullable;
import org.molten.kernels.ArrayRef;
import org.molten.kernels.Buffer;
import org.molten.kernels.Launch;
import org.molten.kernels.NumberType;
import org.molten.kernels.Scalar;
import org.molten.kernels.SparseLibrary;
import org.molten.kernels.gpu.GpuDevice;

/** One stream on a CUDA card, with the memory of one solve. It belongs to the thread that opened it. */
final class CudaDevice extends GpuDevice {
    private static final class CudaBuffer extends Buffer {
        final CUdeviceptr memory = new CUdeviceptr();
        final Pointer asArgument = Pointer.to(memory);

        CudaBuffer(int length, NumberType type) {
            super(length, type);
        }
    }

    private final CudaAdapter adapter;
    private final CUstream stream = new CUstream();
    private final long capacity;

    /** Calls that free something, the newest first. Each returns a status. */
    private final Deque<IntSupplier> releases = new ArrayDeque<>();

    private @Nullable SparseLibrary library;

    CudaDevice(CudaAdapter adapter) {
        this.adapter = adapter;
        adapter.attach();
        long[] free = new long[1];
        check(JCudaDriver.cuMemGetInfo(free, new long[1]), "cuMemGetInfo");
        capacity = free[0];
        // A blocking stream: plain copies, which use the default stream, stay in order with its launches.
        check(JCudaDriver.cuStreamCreate(stream, 0), "cuStreamCreate");
        onClose(() -> JCudaDriver.cuStreamDestroy(stream));
    }

    static CUdeviceptr pointer(Buffer buffer) {
        return ((CudaBuffer) buffer).memory;
    }

    CUstream stream() {
        return stream;
    }

    void onClose(IntSupplier release) {
        releases.push(release);
    }

    @Override
    public String backend() {
        return "cuda";
    }

    @Override
    public String name() {
        return adapter.name();
    }

    @Override
    public long capacity() {
        return capacity;
    }

    @Override
    public int interleave() {
        return 32;
    }

    @Override
    public Optional<SparseLibrary> sparseLibrary() {
        if (library == null) {
            library = new Cusparse(this);
        }
        return Optional.of(library);
    }

    @Override
    public void finish() {
        check(JCudaDriver.cuStreamSynchronize(stream), "cuStreamSynchronize");
    }

    @Override
    protected Buffer create(int length, NumberType type) {
        CudaBuffer buffer = new CudaBuffer(length, type);
        check(JCudaDriver.cuMemAlloc(buffer.memory, buffer.bytes(length)), "cuMemAlloc");
        onClose(() -> JCudaDriver.cuMemFree(buffer.memory));
        check(
                JCudaDriver.cuMemsetD32Async(buffer.memory, 0, buffer.bytes(length) / Integer.BYTES, stream),
                "cuMemsetD32Async");
        return buffer;
    }

    @Override
    protected void copyIn(Object source, int length, Buffer target) {
        Pointer host = switch (target.type()) {
            case INT -> Pointer.to((int[]) source);
            case FLOAT -> Pointer.to((float[]) source);
            case DOUBLE -> Pointer.to((double[]) source);
        };
        check(JCudaDriver.cuMemcpyHtoD(pointer(target), host, target.bytes(length)), "cuMemcpyHtoD");
    }

    @Override
    protected void copyOut(Buffer source, int length, double[] target) {
        check(JCudaDriver.cuMemcpyDtoH(Pointer.to(target), pointer(source), source.bytes(length)), "cuMemcpyDtoH");
    }

    void copy(Buffer from, Buffer to) {
        check(
                JCudaDriver.cuMemcpyDtoDAsync(pointer(to), pointer(from), from.bytes(from.length()), stream),
                "cuMemcpyDtoDAsync");
    }

    @Override
    protected Launch bind(String source, String entry, ArrayRef[] arrays, Scalar[] scalars, int groupsX, int groupsY) {
        CUfunction function = adapter.function(source, entry);
        // JCuda pins a Java array for each value, but reads a direct buffer as it is.
        DoubleBuffer values = ByteBuffer.allocateDirect(Double.BYTES * scalars.length)
                .order(ByteOrder.nativeOrder())
                .asDoubleBuffer();
        NativePointerObject[] arguments = new NativePointerObject[arrays.length + scalars.length];
        for (int k = 0; k < scalars.length; k++) {
            arguments[arrays.length + k] = Pointer.to(values.slice(k, 1));
        }
        return () -> {
            for (int k = 0; k < arrays.length; k++) {
                arguments[k] = ((CudaBuffer) arrays[k].buffer()).asArgument;
            }
            for (int k = 0; k < scalars.length; k++) {
                values.put(k, scalars[k].get());
            }
            check(
                    JCudaDriver.cuLaunchKernel(
                            function, groupsX, groupsY, 1, GROUP_SIZE, 1, 1, 0, stream, Pointer.to(arguments), null),
                    entry);
        };
    }

    /** Frees everything, even after a failure, and then reports the first. */
    @Override
    public void close() {
        int status = releases.isEmpty() ? 0 : JCudaDriver.cuStreamSynchronize(stream);
        while (!releases.isEmpty()) {
            int next = releases.pop().getAsInt();
            status = status == 0 ? next : status;
        }
        check(status, "freeing the device's memory");
    }
}
