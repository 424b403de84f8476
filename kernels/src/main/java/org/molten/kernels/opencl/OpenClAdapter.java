package org.molten.kernels.opencl;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jocl.CL;
import org.jocl.Pointer;
import org.jocl.Sizeof;
import org.jocl.cl_context;
import org.jocl.cl_device_id;
import org.jocl.cl_platform_id;
import org.jocl.cl_program;
import org.jspecify.annotations.Nullable;
import org.molten.kernels.Device;
import org.molten.kernels.DeviceException;
import org.molten.kernels.NativeLibraries;
import org.molten.kernels.SignalGuard;
import org.molten.kernels.SourceCache;
import org.molten.kernels.Team;
import org.molten.kernels.gpu.Dialect;

/** An OpenCL device with doubles. Its context and programs last as long as the process, so solves share them. */
public final class OpenClAdapter {
    private static @Nullable List<OpenClAdapter> found;

    private final cl_device_id id;
    private final SignalGuard signals;
    private final SourceCache<cl_program> programs = new SourceCache<>();
    private @Nullable cl_context context;

    private OpenClAdapter(cl_device_id id, SignalGuard signals) {
        this.id = id;
        this.signals = signals;
    }

    /** The devices with doubles, discrete cards first and then integrated ones; never empty. Throws a {@link LinkageError} without a library. */
    public static synchronized List<OpenClAdapter> all() {
        if (found == null) {
            NativeLibraries.load(CL.class);
            SignalGuard signals = new SignalGuard();
            try {
                found = discover(signals);
            } finally {
                signals.restore();
            }
        }
        if (found.isEmpty()) {
            throw new DeviceException("no OpenCL device has double precision; install your GPU's OpenCL driver,"
                    + " or PoCL (Debian: pocl-opencl-icd)");
        }
        return found;
    }

    private static List<OpenClAdapter> discover(SignalGuard signals) {
        List<OpenClAdapter> adapters = new ArrayList<>();
        int[] count = new int[1];
        cl_platform_id[] platforms = new cl_platform_id[16];
        int platformCount = CL.clGetPlatformIDs(platforms.length, platforms, count) == CL.CL_SUCCESS ? count[0] : 0;
        for (int p = 0; p < Math.min(platformCount, platforms.length); p++) {
            cl_device_id[] ids = new cl_device_id[64];
            if (CL.clGetDeviceIDs(platforms[p], CL.CL_DEVICE_TYPE_ALL, ids.length, ids, count) == CL.CL_SUCCESS) {
                Arrays.stream(ids, 0, Math.min(count[0], ids.length))
                        .map(id -> new OpenClAdapter(id, signals))
                        .filter(adapter -> adapter.text(CL.CL_DEVICE_EXTENSIONS).contains("cl_khr_fp64"))
                        .forEach(adapters::add);
            }
        }
        adapters.sort(Comparator.comparingInt(adapter -> preference(adapter.isGpu(), adapter.sharesHostMemory())));
        return List.copyOf(adapters);
    }

    static void check(int status, String call) {
        if (status == CL.CL_MEM_OBJECT_ALLOCATION_FAILURE || status == CL.CL_INVALID_BUFFER_SIZE) {
            throw new DeviceException("the OpenCL device has too little memory; use a coarser grid or --backend cpu");
        }
        if (status != CL.CL_SUCCESS) {
            throw new DeviceException(call + " failed with " + CL.stringFor_errorCode(status) + "; try --backend cpu");
        }
    }

    public String name() {
        return text(CL.CL_DEVICE_NAME) + ", driver " + text(CL.CL_DRIVER_VERSION);
    }

    /** Whether it is a GPU and nothing else: simulators claim every type. */
    public boolean isGpu() {
        return (number(CL.CL_DEVICE_TYPE) & (CL.CL_DEVICE_TYPE_GPU | CL.CL_DEVICE_TYPE_CPU)) == CL.CL_DEVICE_TYPE_GPU;
    }

    boolean isCpu() {
        return (number(CL.CL_DEVICE_TYPE) & CL.CL_DEVICE_TYPE_GPU) == 0;
    }

    public Device open() {
        return new Device(new OpenClBackend(this));
    }

    long memory() {
        return number(CL.CL_DEVICE_GLOBAL_MEM_SIZE);
    }

    cl_device_id id() {
        return id;
    }

    void restoreSignals() {
        signals.restore();
    }

    synchronized cl_context context() {
        if (context == null) {
            int[] status = new int[1];
            cl_context created = CL.clCreateContext(null, 1, new cl_device_id[] {id}, null, null, status);
            signals.restore();
            check(status[0], "clCreateContext");
            context = created;
        }
        return context;
    }

    cl_program program(String source) {
        return programs.get(source, this::build);
    }

    private cl_program build(String source) {
        int[] status = new int[1];
        String[] text = {Dialect.OPENCL.preamble() + source};
        cl_program program = CL.clCreateProgramWithSource(context(), 1, text, null, status);
        check(status[0], "clCreateProgramWithSource");
        int built = CL.clBuildProgram(program, 1, new cl_device_id[] {id}, "-w", null, null);
        signals.restore();
        if (built != CL.CL_SUCCESS) {
            byte[] log = new byte[1 << 16];
            CL.clGetProgramBuildInfo(program, id, CL.CL_PROGRAM_BUILD_LOG, log.length, Pointer.to(log), null);
            CL.clReleaseProgram(program);
            throw new DeviceException("the OpenCL compiler refused a kernel: " + decode(log));
        }
        return program;
    }

    private String text(int property) {
        byte[] bytes = new byte[1 << 15];
        check(CL.clGetDeviceInfo(id, property, bytes.length, Pointer.to(bytes), null), "clGetDeviceInfo");
        return decode(bytes);
    }

    private static String decode(byte[] bytes) {
        return new String(bytes, StandardCharsets.UTF_8).trim();
    }

    private long number(int property) {
        long[] value = new long[1];
        check(CL.clGetDeviceInfo(id, property, Sizeof.cl_ulong, Pointer.to(value), null), "clGetDeviceInfo");
        return value[0];
    }

    static int preference(boolean gpu, boolean integrated) {
        return !gpu ? 2 : integrated ? 1 : 0;
    }

    /** OpenCL 2 deprecates this query, so a driver may refuse it. */
    @SuppressWarnings("deprecation")
    private boolean sharesHostMemory() {
        int[] shares = new int[1];
        return CL.clGetDeviceInfo(id, CL.CL_DEVICE_HOST_UNIFIED_MEMORY, Sizeof.cl_uint, Pointer.to(shares), null)
                        == CL.CL_SUCCESS
                && shares[0] != 0;
    }

    long largestAllocation() {
        return number(CL.CL_DEVICE_MAX_MEM_ALLOC_SIZE);
    }

    /** Why Molten cannot use it, or nothing. */
    public String obstacle() {
        long group = number(CL.CL_DEVICE_MAX_WORK_GROUP_SIZE);
        return group >= Team.GROUP.size()
                ? ""
                : "its work groups hold " + group + " items, and Molten needs " + Team.GROUP.size();
    }

    /** Its number among the devices that this process is shown. */
    public String place() {
        return all().indexOf(this) + " of "
                + Stream.of("CUDA_VISIBLE_DEVICES", "ROCR_VISIBLE_DEVICES", "GPU_DEVICE_ORDINAL", "ZE_AFFINITY_MASK")
                        .map(System::getenv)
                        .toList();
    }
}
