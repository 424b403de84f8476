package org.molten.kernels.cuda;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import jcuda.driver.CUcontext;
import jcuda.driver.CUdevice;
import jcuda.driver.CUdevice_attribute;
import jcuda.driver.CUfunction;
import jcuda.driver.CUmodule;
import jcuda.driver.CUresult;
import jcuda.driver.JCudaDriver;
import jcuda.jcusparse.JCusparse;
import org.jspecify.annotations.Nullable;
import org.molten.kernels.Device;
import org.molten.kernels.DeviceException;
import org.molten.kernels.DiskCache;
import org.molten.kernels.SourceCache;
import org.molten.kernels.gpu.Dialect;

/** A CUDA card. Its primary context and its modules last as long as the process, so solves share them. */
public final class CudaAdapter {
    private static final int LEAST_DRIVER = 12_000;
    private static @Nullable List<CudaAdapter> found;

    private final CUdevice card = new CUdevice();
    private final String name;
    private final int capability;
    private final int driver;
    private final SourceCache<CUfunction> functions = new SourceCache<>();
    private @Nullable CUcontext context;

    private CudaAdapter(int index) {
        check(JCudaDriver.cuDeviceGet(card, index), "cuDeviceGet");
        byte[] text = new byte[256];
        check(JCudaDriver.cuDeviceGetName(text, text.length, card), "cuDeviceGetName");
        capability = 10 * attribute(CUdevice_attribute.CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR)
                + attribute(CUdevice_attribute.CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR);
        int[] version = new int[1];
        check(JCudaDriver.cuDriverGetVersion(version), "cuDriverGetVersion");
        driver = version[0];
        name = new String(text, StandardCharsets.UTF_8).split("\0", 2)[0] + ", sm_" + capability + ", driver for CUDA "
                + driver / 1000 + "." + driver % 1000 / 10;
    }

    /** The cards; never empty. */
    public static synchronized List<CudaAdapter> all() {
        if (found == null) {
            CudaFaults.load(JCudaDriver.class, "the NVIDIA driver");
            int status = JCudaDriver.cuInit(0);
            int[] count = new int[1];
            if (status != CUresult.CUDA_ERROR_NO_DEVICE) {
                check(status, "cuInit");
                check(JCudaDriver.cuDeviceGetCount(count), "cuDeviceGetCount");
            }
            found = IntStream.range(0, count[0]).mapToObj(CudaAdapter::new).toList();
        }
        if (found.isEmpty()) {
            throw new DeviceException("the NVIDIA driver sees no card; check nvidia-smi and CUDA_VISIBLE_DEVICES");
        }
        return found;
    }

    static void check(int status, String call) {
        if (status == CUresult.CUDA_ERROR_OUT_OF_MEMORY) {
            throw new DeviceException(
                    "the CUDA device has too little free memory; use a coarser grid, another --device, or --backend cpu");
        }
        if (status != CUresult.CUDA_SUCCESS) {
            throw new DeviceException(
                    call + " failed with " + CUresult.stringFor(status) + "; " + CudaFaults.ofStatus(status));
        }
    }

    private int attribute(int which) {
        int[] value = new int[1];
        check(JCudaDriver.cuDeviceGetAttribute(value, which, card), "cuDeviceGetAttribute");
        return value[0];
    }

    public String name() {
        return name;
    }

    /** Its address on the machine. Each task under Slurm may know its own card as number 0, and the slices of a split card have one address. */
    public String place() {
        String visible = System.getenv().getOrDefault("CUDA_VISIBLE_DEVICES", "");
        return Stream.of(
                                CUdevice_attribute.CU_DEVICE_ATTRIBUTE_PCI_DOMAIN_ID,
                                CUdevice_attribute.CU_DEVICE_ATTRIBUTE_PCI_BUS_ID,
                                CUdevice_attribute.CU_DEVICE_ATTRIBUTE_PCI_DEVICE_ID)
                        .map(this::attribute)
                        .toList()
                + (visible.startsWith("MIG") ? visible : "");
    }

    /** Why the card cannot be used, or nothing. */
    public String obstacle() {
        if (driver < LEAST_DRIVER) {
            return "its driver is too old for CUDA 12; install NVIDIA driver 525 or later";
        }
        try {
            Nvrtc.target(capability);
            CudaFaults.load(JCusparse.class, "cuSPARSE");
            return "";
        } catch (DeviceException e) {
            return String.valueOf(e.getMessage());
        }
    }

    public Device open() {
        return new Device(new CudaBackend(this));
    }

    /** Makes the card's context current on the calling thread. */
    synchronized void attach() {
        if (context == null) {
            CUcontext primary = new CUcontext();
            check(JCudaDriver.cuDevicePrimaryCtxRetain(primary, card), "cuDevicePrimaryCtxRetain");
            context = primary;
        }
        check(JCudaDriver.cuCtxSetCurrent(context), "cuCtxSetCurrent");
    }

    CUfunction function(String source, String entry) {
        return functions.get(source, unused -> {
            String target = Nvrtc.target(capability);
            String key = String.join("\n", name, Nvrtc.version(), target, Dialect.CUDA.preamble(), source);
            CUmodule module = new CUmodule();
            check(
                    JCudaDriver.cuModuleLoadData(
                            module,
                            DiskCache.get(
                                    key, () -> Nvrtc.compile(source, target).image())),
                    "cuModuleLoadData");
            CUfunction function = new CUfunction();
            check(JCudaDriver.cuModuleGetFunction(function, module, entry), "cuModuleGetFunction");
            return function;
        });
    }
}
