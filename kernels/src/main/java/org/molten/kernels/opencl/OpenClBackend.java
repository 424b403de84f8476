package org.molten.kernels.opencl;

import static org.molten.kernels.opencl.OpenClAdapter.check;

import java.util.HashMap;
import java.util.Map;
import org.jocl.CL;
import org.jocl.Pointer;
import org.jocl.Sizeof;
import org.jocl.cl_command_queue;
import org.jocl.cl_kernel;
import org.jocl.cl_mem;
import org.molten.kernels.ArrayRef;
import org.molten.kernels.Buffer;
import org.molten.kernels.DeviceException;
import org.molten.kernels.Launch;
import org.molten.kernels.NumberType;
import org.molten.kernels.Scalar;
import org.molten.kernels.gpu.GpuBackend;

/** One in-order queue on an OpenCL device, with the memory and kernels of one solve. */
final class OpenClBackend extends GpuBackend {
    private static final class ClBuffer extends Buffer {
        final cl_mem memory;
        final Pointer pointer;

        ClBuffer(int length, NumberType type, cl_mem memory) {
            super(length, type);
            this.memory = memory;
            this.pointer = Pointer.to(memory);
        }
    }

    private final OpenClAdapter adapter;
    private final cl_command_queue queue;

    private final Map<String, cl_kernel> kernels = new HashMap<>();
    private final long capacity;
    private boolean compiledSinceWait;

    @SuppressWarnings("deprecation") // Its replacement needs OpenCL 2, which macOS lacks.
    OpenClBackend(OpenClAdapter adapter) {
        this.adapter = adapter;
        capacity = adapter.memory();
        int[] status = new int[1];
        queue = CL.clCreateCommandQueue(adapter.context(), adapter.id(), 0, status);
        check(status[0], "clCreateCommandQueue");
    }

    @Override
    public String kind() {
        return "opencl";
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
        return adapter.isCpu() ? Strengths.CPU : Strengths.GPU;
    }

    @Override
    public void finish() {
        waited(CL.clFinish(queue), "clFinish");
    }

    /** PoCL compiles a kernel again at its first launch, on its own threads. */
    private void waited(int status, String call) {
        if (compiledSinceWait) {
            adapter.restoreSignals();
            compiledSinceWait = false;
        }
        check(status, call);
    }

    @Override
    public Buffer create(int length, NumberType type, boolean certain) {
        int[] status = new int[1];
        long bytes = (long) length * type.bytes();
        cl_mem memory = CL.clCreateBuffer(adapter.context(), CL.CL_MEM_READ_WRITE, bytes, null, status);
        check(status[0], "clCreateBuffer");
        Pointer zero = Pointer.to(new int[1]);
        int filled = CL.clEnqueueFillBuffer(queue, memory, zero, Sizeof.cl_int, 0, bytes, 0, null, null);
        if (filled != CL.CL_SUCCESS) {
            CL.clReleaseMemObject(memory);
        }
        check(filled, "clEnqueueFillBuffer");
        return new ClBuffer(length, type, memory);
    }

    @Override
    public void free(Buffer buffer) {
        CL.clReleaseMemObject(((ClBuffer) buffer).memory);
    }

    @Override
    public void copyIn(Object source, int length, Buffer target, int at) {
        Pointer host = switch (target.type()) {
            case INT -> Pointer.to((int[]) source);
            case FLOAT -> Pointer.to((float[]) source);
            case DOUBLE -> Pointer.to((double[]) source);
        };
        long bytes = target.bytes(length);
        cl_mem memory = ((ClBuffer) target).memory;
        waited(
                CL.clEnqueueWriteBuffer(queue, memory, true, target.bytes(at), bytes, host, 0, null, null),
                "clEnqueueWriteBuffer");
    }

    @Override
    public void copyOut(Buffer source, int at, int length, double[] target) {
        long bytes = (long) length * Sizeof.cl_double;
        cl_mem memory = ((ClBuffer) source).memory;
        Pointer host = Pointer.to(target);
        waited(
                CL.clEnqueueReadBuffer(queue, memory, true, source.bytes(at), bytes, host, 0, null, null),
                "clEnqueueReadBuffer");
    }

    @Override
    public long largestBuffer() {
        return adapter.largestAllocation();
    }

    private cl_kernel kernel(String source, String entry) {
        return kernels.computeIfAbsent(source, unused -> {
            int[] status = new int[1];
            cl_kernel created = CL.clCreateKernel(adapter.program(source), entry, status);
            check(status[0], "clCreateKernel");
            compiledSinceWait = true;
            return created;
        });
    }

    @Override
    protected long largestGroup(String source, String entry) {
        long[] size = new long[1];
        check(
                CL.clGetKernelWorkGroupInfo(
                        kernel(source, entry),
                        adapter.id(),
                        CL.CL_KERNEL_WORK_GROUP_SIZE,
                        Sizeof.size_t,
                        Pointer.to(size),
                        null),
                "clGetKernelWorkGroupInfo");
        return size[0];
    }

    @Override
    protected Launch bind(String source, String entry, ArrayRef[] arrays, Scalar[] scalars, Shape shape) {
        cl_kernel kernel = kernel(source, entry);
        if (largestGroup(source, entry) < shape.groupSize()) {
            throw new DeviceException(
                    "the OpenCL device runs the kernel " + entry + " in groups of " + largestGroup(source, entry)
                            + " at most, and it needs " + shape.groupSize() + "; try --backend cpu");
        }
        long[] global = {(long) shape.groupsX() * shape.groupSize(), shape.groupsY()};
        long[] local = {shape.groupSize(), 1};
        double[] value = new double[1];
        Pointer valuePointer = Pointer.to(value);
        return () -> {
            for (int k = 0; k < arrays.length; k++) {
                Pointer array = ((ClBuffer) arrays[k].buffer()).pointer;
                check(CL.clSetKernelArg(kernel, k, Sizeof.cl_mem, array), "clSetKernelArg");
            }
            for (int k = 0; k < scalars.length; k++) {
                value[0] = scalars[k].get();
                check(CL.clSetKernelArg(kernel, arrays.length + k, Sizeof.cl_double, valuePointer), "clSetKernelArg");
            }
            check(CL.clEnqueueNDRangeKernel(queue, kernel, 2, null, global, local, 0, null, null), entry);
        };
    }

    @Override
    public void close() {
        CL.clFinish(queue);
        adapter.restoreSignals();
        kernels.values().forEach(CL::clReleaseKernel);

        CL.clReleaseCommandQueue(queue);
    }
}
