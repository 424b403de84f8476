package org.molten.kernels.cuda;

import static org.molten.kernels.cuda.CudaAdapter.check;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import jcuda.NativePointerObject;
import jcuda.Pointer;
import jcuda.driver.CUDA_KERNEL_NODE_PARAMS;
import jcuda.driver.CUstream;
import jcuda.driver.JCudaDriver;
import org.molten.kernels.ArrayRef;
import org.molten.kernels.Launch;
import org.molten.kernels.Scalar;

/** A kernel, its grid, and the arguments that it was last given. */
final class CudaLaunch implements Launch {
    final CUDA_KERNEL_NODE_PARAMS call;
    private final String entry;
    private final ArrayRef[] arrays;
    private final Scalar[] scalars;
    private final CUstream stream;
    private final DoubleBuffer values;
    private final NativePointerObject[] arguments;

    CudaLaunch(CUDA_KERNEL_NODE_PARAMS call, String entry, ArrayRef[] arrays, Scalar[] scalars, CUstream stream) {
        this.call = call;
        this.entry = entry;
        this.arrays = arrays;
        this.scalars = scalars;
        this.stream = stream;
        // JCuda pins a Java array for each value, but reads a direct buffer as it is.
        values = ByteBuffer.allocateDirect(Double.BYTES * scalars.length)
                .order(ByteOrder.nativeOrder())
                .asDoubleBuffer();
        arguments = new NativePointerObject[arrays.length + scalars.length];
        for (int k = 0; k < scalars.length; k++) {
            arguments[arrays.length + k] = Pointer.to(values.slice(k, 1));
        }
    }

    /** Brings {@link #call} up to date with the slots and scalars, and returns whether any has changed. */
    @SuppressWarnings("ReferenceEquality") // Each buffer has one pointer.
    boolean takeArguments() {
        boolean changed = false;
        for (int k = 0; k < arrays.length; k++) {
            Pointer array = CudaBackend.asArgument(arrays[k].buffer());
            changed |= arguments[k] != array;
            arguments[k] = array;
        }
        for (int k = 0; k < scalars.length; k++) {
            changed |= Double.compare(values.get(k), scalars[k].get()) != 0;
            values.put(k, scalars[k].get());
        }
        if (changed) {
            call.kernelParams = Pointer.to(arguments);
        }
        return changed;
    }

    @Override
    public void run() {
        takeArguments();
        check(
                JCudaDriver.cuLaunchKernel(
                        call.func,
                        call.gridDimX,
                        call.gridDimY,
                        1,
                        call.blockDimX,
                        1,
                        1,
                        0,
                        stream,
                        call.kernelParams,
                        null),
                entry);
    }
}
