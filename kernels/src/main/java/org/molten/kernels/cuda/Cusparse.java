package org.molten.kernels.cuda;

import static org.molten.kernels.cuda.CudaBackend.pointer;

import java.nio.ByteOrder;
import java.util.function.BiConsumer;
import java.util.function.IntSupplier;
import jcuda.Pointer;
import jcuda.cudaDataType;
import jcuda.driver.JCudaDriver;
import jcuda.jcusparse.JCusparse;
import jcuda.jcusparse.cusparseConstDnVecDescr;
import jcuda.jcusparse.cusparseConstSpMatDescr;
import jcuda.jcusparse.cusparseDnVecDescr;
import jcuda.jcusparse.cusparseHandle;
import jcuda.jcusparse.cusparseIndexBase;
import jcuda.jcusparse.cusparseIndexType;
import jcuda.jcusparse.cusparseOperation;
import jcuda.jcusparse.cusparseSpMVAlg;
import jcuda.jcusparse.cusparseSpMatDescr;
import jcuda.jcusparse.cusparseStatus;
import jcuda.runtime.cudaStream_t;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.DeviceException;
import org.molten.kernels.Factors;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Script;
import org.molten.kernels.SparseLibrary;
import org.molten.kernels.SparsePattern;

/** cuSPARSE on a device's stream: its handle, its descriptors, the sparse product and the tridiagonal solver. */
final class Cusparse implements SparseLibrary {
    static final int PLAIN = cusparseOperation.CUSPARSE_OPERATION_NON_TRANSPOSE;
    static final int DOUBLE = cudaDataType.CUDA_R_64F;

    private static final String DIAGONALS = """
            lower[i] = 0.0;
            upper[i] = 0.0;
            for (int e = rowStarts[i]; e < rowStarts[i + 1]; e++) {
                if (columns[e] < i) { lower[i] = values[e]; }
                if (columns[e] == i) { diagonal[i] = values[e]; }
                if (columns[e] > i) { upper[i] = values[e]; }
            }
            """;

    /** A descriptor of a vector, under both of JCusparse's types for it. */
    record Vector(cusparseDnVecDescr writable, cusparseConstDnVecDescr readable) {
        void pointAt(Buffer buffer) {
            check(JCusparse.cusparseDnVecSetValues(writable, pointer(buffer)), "cusparseDnVecSetValues");
        }
    }

    final CudaBackend backend;
    final Device device;
    final cusparseHandle handle = new cusparseHandle();
    final Pointer one = Pointer.to(new double[] {1});

    Cusparse(CudaBackend backend, Device device) {
        this.backend = backend;
        this.device = device;
        check(JCusparse.cusparseCreate(handle), "cusparseCreate");
        onClose(() -> JCusparse.cusparseDestroy(handle));
        check(JCusparse.cusparseSetStream(handle, new cudaStream_t(backend.stream())), "cusparseSetStream");
    }

    /** Adds a call that frees something and returns a status. */
    void onClose(IntSupplier release) {
        device.onClose(() -> check(release.getAsInt(), "freeing a descriptor"));
    }

    static void check(int status, String call) {
        if (status != cusparseStatus.CUSPARSE_STATUS_SUCCESS) {
            throw new DeviceException(call + " failed with " + cusparseStatus.stringFor(status)
                    + "; free some device memory, or avoid cuSPARSE with --set solver.vendor_library=false");
        }
    }

    /** Work space. An allocation of its own is aligned as every routine needs. */
    Pointer work(long bytes) {
        return pointer(device.doubles(bytes / Double.BYTES + 1));
    }

    Vector vector(Buffer buffer) {
        cusparseDnVecDescr descriptor = new cusparseDnVecDescr();
        check(
                JCusparse.cusparseCreateDnVec(descriptor, buffer.length(), pointer(buffer), DOUBLE),
                "cusparseCreateDnVec");
        onClose(() -> JCusparse.cusparseDestroyDnVec(descriptor.asConst()));
        return new Vector(descriptor, descriptor.asConst());
    }

    cusparseSpMatDescr matrix(SparsePattern pattern, Buffer values) {
        cusparseSpMatDescr matrix = new cusparseSpMatDescr();
        int index = cusparseIndexType.CUSPARSE_INDEX_32I;
        check(
                JCusparse.cusparseCreateCsr(
                        matrix,
                        pattern.rows(),
                        pattern.rows(),
                        pattern.columns().length,
                        pointer(device.constant(pattern.rowStarts())),
                        pointer(device.constant(pattern.columns())),
                        pointer(values),
                        index,
                        index,
                        cusparseIndexBase.CUSPARSE_INDEX_BASE_ZERO,
                        DOUBLE),
                "cusparseCreateCsr");
        onClose(() -> JCusparse.cusparseDestroySpMat(matrix.asConst()));
        return matrix;
    }

    /** The value is passed in pinned memory, since JCusparse turns a pointer to a Java array into null here. */
    void setAttribute(cusparseSpMatDescr matrix, int attribute, int value) {
        Pointer pinned = new Pointer();
        CudaAdapter.check(JCudaDriver.cuMemAllocHost(pinned, Integer.BYTES), "cuMemAllocHost");
        onClose(() -> JCudaDriver.cuMemFreeHost(pinned));
        pinned.getByteBuffer(0, Integer.BYTES).order(ByteOrder.nativeOrder()).putInt(0, value);
        check(
                JCusparse.cusparseSpMatSetAttribute(matrix, attribute, pinned, Integer.BYTES),
                "cusparseSpMatSetAttribute");
    }

    @Override
    public BiConsumer<Buffer, Buffer> product(SparsePattern pattern, Buffer values) {
        cusparseConstSpMatDescr matrix = matrix(pattern, values).asConst();
        Vector x = vector(device.doubles(pattern.rows()));
        Vector y = vector(device.doubles(pattern.rows()));
        Pointer zero = Pointer.to(new double[1]);
        // The second algorithm gives the same bits on every run.
        int algorithm = cusparseSpMVAlg.CUSPARSE_SPMV_CSR_ALG2;
        long[] bytes = new long[1];
        check(
                JCusparse.cusparseSpMV_bufferSize(
                        handle, PLAIN, one, matrix, x.readable, zero, y.writable, DOUBLE, algorithm, bytes),
                "cusparseSpMV_bufferSize");
        Pointer work = work(bytes[0]);
        return (from, to) -> {
            x.pointAt(from);
            y.pointAt(to);
            check(
                    JCusparse.cusparseSpMV(
                            handle, PLAIN, one, matrix, x.readable, zero, y.writable, DOUBLE, algorithm, work),
                    "cusparseSpMV");
        };
    }

    @Override
    public Factors ilu0(SparsePattern pattern, Buffer values) {
        return new CusparseIlu(this, pattern, values);
    }

    @Override
    public Factors tridiagonal(SparsePattern pattern, Buffer values) {
        int rows = pattern.rows();
        Buffer lower = device.doubles(rows);
        Buffer diagonal = device.doubles(rows);
        Buffer upper = device.doubles(rows);
        Script script = pattern.script(device, DIAGONALS)
                .with("values", values)
                .with("lower", lower)
                .with("diagonal", diagonal)
                .with("upper", upper)
                .writes("lower", "diagonal", "upper");
        Launch split = device.launch(new Kernel("diagonals").run(script), Box.of(rows));
        long[] bytes = new long[1];
        check(
                JCusparse.cusparseDgtsv2_bufferSizeExt(
                        handle,
                        rows,
                        1,
                        pointer(lower),
                        pointer(diagonal),
                        pointer(upper),
                        pointer(values),
                        rows,
                        bytes),
                "cusparseDgtsv2_bufferSizeExt");
        Pointer work = work(bytes[0]);
        return new Factors() {
            @Override
            public void compute() {
                split.run();
            }

            @Override
            public void solve(Buffer b, Buffer x) {
                backend.copy(b, x);
                check(
                        JCusparse.cusparseDgtsv2(
                                handle,
                                rows,
                                1,
                                pointer(lower),
                                pointer(diagonal),
                                pointer(upper),
                                pointer(x),
                                rows,
                                work),
                        "cusparseDgtsv2");
            }
        };
    }
}
