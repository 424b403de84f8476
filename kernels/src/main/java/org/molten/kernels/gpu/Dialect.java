package org.molten.kernels.gpu;

/** The two C dialects. Kernels are written with the macros that each one's preamble defines. */
public enum Dialect {
    OPENCL("""
            #pragma OPENCL EXTENSION cl_khr_fp64 : enable
            #pragma OPENCL FP_CONTRACT OFF
            #define KERNEL __kernel
            #define GLOBAL __global
            #define SHARED __local
            #define BARRIER barrier(CLK_LOCAL_MEM_FENCE)
            #define GLOBAL_BARRIER barrier(CLK_GLOBAL_MEM_FENCE)
            #define LANE ((int) get_local_id(0))
            #define GROUP_X ((int) get_group_id(0))
            #define GROUP_Y ((int) get_group_id(1))
            #define GROUPS_X ((int) get_num_groups(0))
            #define GROUPS_Y ((int) get_num_groups(1))
            """),
    CUDA("""
            #define KERNEL extern "C" __global__
            #define GLOBAL
            #define SHARED __shared__
            #define BARRIER __syncthreads()
            #define GLOBAL_BARRIER __syncthreads()
            #define LANE ((int) threadIdx.x)
            #define GROUP_X ((int) blockIdx.x)
            #define GROUP_Y ((int) blockIdx.y)
            #define GROUPS_X ((int) gridDim.x)
            #define GROUPS_Y ((int) gridDim.y)
            #ifndef NAN
            #define NAN __longlong_as_double(0x7ff8000000000000LL)
            #define INFINITY __longlong_as_double(0x7ff0000000000000LL)
            #endif
            """);

    private final String preamble;

    Dialect(String preamble) {
        this.preamble = preamble;
    }

    public String preamble() {
        return preamble;
    }
}
