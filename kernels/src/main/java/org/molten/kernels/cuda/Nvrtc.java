package org.molten.kernels.cuda;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import jcuda.nvrtc.JNvrtc;
import jcuda.nvrtc.nvrtcProgram;
import jcuda.nvrtc.nvrtcResult;
import org.molten.kernels.DeviceException;
import org.molten.kernels.gpu.Dialect;

/** NVIDIA's run-time compiler. It needs no GPU. */
public final class Nvrtc {
    /** Machine code or PTX, and what the compiler and assembler said. */
    public record Compiled(byte[] image, String log) {}

    private Nvrtc() {}

    private static void check(int status, String call) {
        if (status != nvrtcResult.NVRTC_SUCCESS) {
            throw new DeviceException(call + " failed with " + nvrtcResult.stringFor(status)
                    + "; check the CUDA 12 toolkit's installation");
        }
    }

    static String version() {
        int[] major = new int[1];
        int[] minor = new int[1];
        check(JNvrtc.nvrtcVersion(major, minor), "nvrtcVersion");
        return major[0] + "." + minor[0];
    }

    /** Machine code for a card that this compiler knows; for a newer one, PTX that its driver finishes. */
    static String target(int capability) {
        CudaFaults.load(JNvrtc.class, "NVRTC");
        int[] count = new int[1];
        check(JNvrtc.nvrtcGetNumSupportedArchs(count), "nvrtcGetNumSupportedArchs");
        int[] known = new int[count[0]];
        check(JNvrtc.nvrtcGetSupportedArchs(known), "nvrtcGetSupportedArchs");
        int best = Arrays.stream(known)
                .filter(candidate -> candidate <= capability)
                .max()
                .orElseThrow(() -> new DeviceException("this card (sm_" + capability + ") is too old for CUDA "
                        + version() + "; use --backend opencl"));
        return (best == capability ? "sm_" : "compute_") + best;
    }

    /** Compiles a kernel's source, which lacks the dialect's preamble, for a target such as sm_80. */
    public static Compiled compile(String source, String target) {
        CudaFaults.load(JNvrtc.class, "NVRTC");
        nvrtcProgram program = new nvrtcProgram();
        check(
                JNvrtc.nvrtcCreateProgram(program, Dialect.CUDA.preamble() + source, "molten.cu", 0, null, null),
                "nvrtcCreateProgram");
        try {
            // A fused multiply-add would undo the exact cancellation that stencils on differences rely on.
            String[] options = {"--gpu-architecture=" + target, "--fmad=false", "--ptxas-options=-v"};
            int status = JNvrtc.nvrtcCompileProgram(program, options.length, options);
            String[] log = {""};
            check(JNvrtc.nvrtcGetProgramLog(program, log), "nvrtcGetProgramLog");
            if (status == nvrtcResult.NVRTC_ERROR_BUILTIN_OPERATION_FAILURE) {
                throw new DeviceException("NVRTC cannot open libnvrtc-builtins.so." + version()
                        + "; put the folder that holds it on LD_LIBRARY_PATH");
            }
            if (status != nvrtcResult.NVRTC_SUCCESS) {
                throw new DeviceException(
                        "NVRTC refused a kernel with " + nvrtcResult.stringFor(status) + ": " + log[0]);
            }
            return new Compiled(target.startsWith("sm_") ? cubin(program) : ptx(program), log[0]);
        } finally {
            check(JNvrtc.nvrtcDestroyProgram(program), "nvrtcDestroyProgram");
        }
    }

    private static byte[] cubin(nvrtcProgram program) {
        long[] size = new long[1];
        check(JNvrtc.nvrtcGetCUBINSize(program, size), "nvrtcGetCUBINSize");
        byte[] cubin = new byte[Math.toIntExact(size[0])];
        check(JNvrtc.nvrtcGetCUBIN(program, cubin), "nvrtcGetCUBIN");
        return cubin;
    }

    private static byte[] ptx(nvrtcProgram program) {
        String[] text = {""};
        check(JNvrtc.nvrtcGetPTX(program, text), "nvrtcGetPTX");
        return (text[0] + "\0").getBytes(StandardCharsets.UTF_8);
    }
}
