package org.molten.kernels.cuda;

import static org.molten.kernels.cuda.CudaAdapter.check;

import java.util.List;
import java.util.Optional;
import jcuda.Pointer;
import jcuda.driver.CUDA_KERNEL_NODE_PARAMS;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.CUstream;
import jcuda.driver.JCudaDriver;
import org.molten.kernels.ArrayRef;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Launch;
import org.molten.kernels.NumberType;
import org.molten.kernels.Scalar;
import org.molten.kernels.SparseLibrary;
import org.molten.kernels.gpu.GpuBackend;

/** One stream on a CUDA card, with the memory of one solve. It belongs to the thread that opened it. */
final class CudaBackend extends GpuBackend {
    private static final class CudaBuffer extends Buffer {
        final CUdeviceptr memory = new CUdeviceptr();
        final Pointer asArgument = Pointer.to(memory);

        CudaBuffer(int length, NumberType type) {
            super(length, type);
        }
    }

    /** For what the driver takes beside the buffers: code, graphs, and the rounding of allocations to its pages. */
    private static final long RESERVE = 256 << 20;

    private final CudaAdapter adapter;
    private final CUstream stream = new CUstream();
    private final long capacity;

    CudaBackend(CudaAdapter adapter) {
        this.adapter = adapter;
        adapter.attach();
        long[] free = new long[1];
        check(JCudaDriver.cuMemGetInfo(free, new long[1]), "cuMemGetInfo");
        capacity = free[0] - Math.min(RESERVE, free[0] / 8);
        // A blocking stream: plain copies, which use the default stream, stay in order with its launches.
        check(JCudaDriver.cuStreamCreate(stream, 0), "cuStreamCreate");
    }

    static CUdeviceptr pointer(Buffer buffer) {
        return ((CudaBuffer) buffer).memory;
    }

    static Pointer asArgument(Buffer buffer) {
        return ((CudaBuffer) buffer).asArgument;
    }

    CUstream stream() {
        return stream;
    }

    @Override
    public String kind() {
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
    public Strengths strengths() {
        return Strengths.GPU;
    }

    @Override
    public Optional<SparseLibrary> sparseLibrary(Device owner) {
        return Optional.of(new Cusparse(this, owner));
    }

    @Override
    public void finish() {
        check(JCudaDriver.cuStreamSynchronize(stream), "cuStreamSynchronize");
    }

    @Override
    public Buffer create(int length, NumberType type, boolean certain) {
        CudaBuffer buffer = new CudaBuffer(length, type);
        check(JCudaDriver.cuMemAlloc(buffer.memory, buffer.bytes(length)), "cuMemAlloc");

        check(
                JCudaDriver.cuMemsetD32Async(buffer.memory, 0, buffer.bytes(length) / Integer.BYTES, stream),
                "cuMemsetD32Async");
        return buffer;
    }

    @Override
    public void free(Buffer buffer) {
        check(JCudaDriver.cuMemFree(pointer(buffer)), "cuMemFree");
    }

    @Override
    public void copyIn(Object source, int length, Buffer target, int at) {
        Pointer host = switch (target.type()) {
            case INT -> Pointer.to((int[]) source);
            case FLOAT -> Pointer.to((float[]) source);
            case DOUBLE -> Pointer.to((double[]) source);
        };
        check(
                JCudaDriver.cuMemcpyHtoD(pointer(target).withByteOffset(target.bytes(at)), host, target.bytes(length)),
                "cuMemcpyHtoD");
    }

    @Override
    public void copyOut(Buffer source, int at, int length, double[] target) {
        check(
                JCudaDriver.cuMemcpyDtoH(
                        Pointer.to(target), pointer(source).withByteOffset(source.bytes(at)), source.bytes(length)),
                "cuMemcpyDtoH");
    }

    void copy(Buffer from, Buffer to) {
        check(
                JCudaDriver.cuMemcpyDtoDAsync(pointer(to), pointer(from), from.bytes(from.length()), stream),
                "cuMemcpyDtoDAsync");
    }

    @Override
    protected Launch bind(String source, String entry, ArrayRef[] arrays, Scalar[] scalars, Shape shape) {
        CUDA_KERNEL_NODE_PARAMS call = new CUDA_KERNEL_NODE_PARAMS();
        call.func = adapter.function(source, entry);
        call.gridDimX = shape.groupsX();
        call.gridDimY = shape.groupsY();
        call.gridDimZ = 1;
        call.blockDimX = shape.groupSize();
        call.blockDimY = 1;
        call.blockDimZ = 1;
        return new CudaLaunch(call, entry, arrays, scalars, stream);
    }

    @Override
    public Launch chain(List<Launch> launches, Device owner) {
        return launches.size() < CudaGraph.LEAST_KERNELS
                ? Launch.sequence(launches)
                : new CudaGraph(launches.stream().map(CudaLaunch.class::cast).toList(), stream, owner);
    }

    @Override
    public void close() {
        check(JCudaDriver.cuStreamDestroy(stream), "cuStreamDestroy");
    }
}
