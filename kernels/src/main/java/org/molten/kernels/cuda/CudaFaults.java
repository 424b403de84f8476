package org.molten.kernels.cuda;

import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import jcuda.driver.CUresult;
import org.molten.kernels.DeviceException;
import org.molten.kernels.NativeLibraries;

/** Names the cause, and the cure, of what goes wrong with NVIDIA's libraries and driver. */
final class CudaFaults {
    private static final String ON_PATH = "put its libraries on LD_LIBRARY_PATH (on Windows, PATH)";
    private static final String NEW_DRIVER = "install NVIDIA driver 525 or later";

    /** How Linux's loader reports a library that is absent, one that is too old for another, and one that it cannot map. */
    private static final Pattern MISSING = Pattern.compile("([\\w.+-]+): cannot open shared object file");

    private static final Pattern MISMATCHED =
            Pattern.compile("undefined symbol: [^\\r\\n]+|[\\w.+-]+: version `[^']+' not found");
    private static final Pattern UNFIT =
            Pattern.compile("[\\w.+-]+: (wrong ELF class|invalid ELF header|file too short|failed to map segment)");

    private CudaFaults() {}

    /** Loads a binding, which needs {@code library}, or throws a {@link DeviceException} that says why it cannot. */
    static void load(Class<?> binding, String library) {
        try {
            NativeLibraries.load(binding);
        } catch (LinkageError e) {
            throw new DeviceException(ofLoading(
                    String.valueOf(e.getMessage()),
                    library,
                    System.getProperty("os.name"),
                    System.getProperty("os.arch")));
        }
    }

    static String ofLoading(String message, String library, String system, String processor) {
        if (!Set.of("amd64", "x86_64").contains(processor) || system.startsWith("Mac")) {
            return "JCuda runs only on Linux or Windows on x86-64, and this is " + system + " on " + processor
                    + "; use --backend opencl or cpu";
        }
        Matcher missing = MISSING.matcher(message);
        if (missing.find()) {
            return ofMissing(missing.group(1));
        }
        Matcher mismatched = MISMATCHED.matcher(message);
        if (mismatched.find()) {
            String detail = " (" + mismatched.group() + "); ";
            return detail.contains("nvJitLink")
                    ? "nvJitLink is older than cuSPARSE" + detail
                            + "take both from one CUDA 12 toolkit, and put it first on LD_LIBRARY_PATH"
                    : detail.contains("GLIBC")
                            ? "this system's C libraries are too old for JCuda" + detail
                                    + "use a newer Linux, or --backend opencl"
                            : library + " does not match the other libraries" + detail
                                    + "take all from one CUDA 12 toolkit";
        }
        Matcher unfit = UNFIT.matcher(message);
        if (unfit.find()) {
            return "a library cannot be loaded (" + unfit.group() + "); "
                    + (unfit.group().contains("libJ")
                            ? "set MOLTEN_CACHE to a folder of your own that has room and allows executable files"
                            : "install its 64-bit build again");
        }
        return library + ", or a library that it needs, was not found; " + NEW_DRIVER
                + " and the CUDA 12 toolkit (not 11 or 13), and " + ON_PATH;
    }

    private static String ofMissing(String file) {
        if (file.startsWith("libcuda.")) {
            return "the NVIDIA driver (" + file + ") was not found; " + NEW_DRIVER
                    + ", or start a container with access to the card";
        }
        if (file.startsWith("libnvJitLink")) {
            return "nvJitLink (" + file
                    + "), which cuSPARSE needs, was not found; install it from the same CUDA 12 toolkit (package libnvjitlink), and "
                    + ON_PATH;
        }
        String name = file.startsWith("libnvrtc") ? "NVRTC" : file.startsWith("libcusparse") ? "cuSPARSE" : "a library";
        return name + " (" + file + ") was not found; install the CUDA 12 toolkit (not 11 or 13), and " + ON_PATH;
    }

    /** The cause and cure of a status from the driver. */
    static String ofStatus(int status) {
        return switch (status) {
            case CUresult.CUDA_ERROR_STUB_LIBRARY ->
                "the libcuda that was loaded is the toolkit's stub; take the 'stubs' folder off LD_LIBRARY_PATH";
            case CUresult.CUDA_ERROR_SYSTEM_DRIVER_MISMATCH ->
                "libcuda and the kernel's NVIDIA module differ in version; restart the machine after a driver's update";
            case CUresult.CUDA_ERROR_COMPAT_NOT_SUPPORTED_ON_DEVICE ->
                "this card does not support the cuda-compat libraries; take them off LD_LIBRARY_PATH, and "
                        + NEW_DRIVER;
            case CUresult.CUDA_ERROR_UNSUPPORTED_PTX_VERSION ->
                "the driver is older than NVRTC; update the driver, or use an older CUDA 12 toolkit";
            case CUresult.CUDA_ERROR_NO_BINARY_FOR_GPU ->
                "NVRTC's code does not suit this card's architecture; install a newer CUDA 12 toolkit";
            default -> "check the driver with nvidia-smi, run 'molten devices --check', or use --backend cpu";
        };
    }
}
