// The part of the CUDA driver, NVRTC and cuSPARSE interfaces that the emulator provides. Names, signatures and codes
// follow NVIDIA's CUDA 12 documentation.
#pragma once
#include <cstddef>
#include <cstdint>

enum {
    CUDA_ERROR_INVALID_VALUE = 1,
    CUDA_ERROR_OUT_OF_MEMORY = 2,
    CUDA_ERROR_NOT_INITIALIZED = 3,
    CUDA_ERROR_INVALID_DEVICE = 101,
    CUDA_ERROR_INVALID_IMAGE = 200,
    CUDA_ERROR_INVALID_CONTEXT = 201,
    CUDA_ERROR_INVALID_HANDLE = 400,
    CUDA_ERROR_NOT_FOUND = 500,
    CUDA_ERROR_ILLEGAL_ADDRESS = 700,
    CUDA_ERROR_MISALIGNED_ADDRESS = 716,
    NVRTC_ERROR_INVALID_OPTION = 5,
    NVRTC_ERROR_COMPILATION = 6,
    CUSPARSE_STATUS_NOT_INITIALIZED = 1,
    CUSPARSE_STATUS_INVALID_VALUE = 3,
    CUSPARSE_STATUS_ZERO_PIVOT = 9,
    CUDA_R_64F = 1,
    CUSPARSE_INDEX_32I = 2,
    CUSPARSE_SPMAT_FILL_MODE = 0,
    CUSPARSE_SPMAT_DIAG_TYPE = 1,
};

struct KernelNodeParameters {
    void* function;
    unsigned gridX, gridY, gridZ, blockX, blockY, blockZ, sharedBytes;
    void **arguments, **extra;
};

struct Program;
struct SpMat;
struct DnVec;
struct SpSV;
struct IluInfo;

extern "C" {
int cuInit(unsigned flags);
int cuDevicePrimaryCtxRetain(void** context, int device);
int cuCtxSetCurrent(void* context);
int cuStreamSynchronize(void* stream);
int cuMemAlloc_v2(void** pointer, size_t bytes);
int cuMemFree_v2(void* pointer);
int cuMemcpyHtoD_v2(void* target, const void* source, size_t bytes);
int cuMemcpyDtoH_v2(void* target, const void* source, size_t bytes);
int cuModuleLoadData(void** module, const void* image);
int cuModuleGetFunction(void** function, void* module, const char* name);
int cuLaunchKernel(void* function, unsigned gridX, unsigned gridY, unsigned gridZ, unsigned blockX, unsigned blockY,
                   unsigned blockZ, unsigned sharedBytes, void* stream, void** arguments, void** extra);
int cuGraphCreate(void** graph, unsigned flags);
int cuGraphAddKernelNode_v2(void** node, void* graph, void* const* after, size_t count, const KernelNodeParameters* parameters);
int cuGraphInstantiateWithFlags(void** executable, void* graph, unsigned long long flags);
int cuGraphExecKernelNodeSetParams_v2(void* executable, void* node, const KernelNodeParameters* parameters);
int cuGraphLaunch(void* executable, void* stream);

int nvrtcCreateProgram(Program** program, const char* source, const char* name, int headers, const char**, const char**);
int nvrtcCompileProgram(Program* program, int count, const char** options);
int nvrtcGetCUBINSize(Program* program, size_t* size);
int nvrtcGetCUBIN(Program* program, char* cubin);

int cusparseCreate(void** handle);
int cusparseCreateMatDescr(void** description);
int cusparseCreateCsrilu02Info(IluInfo** info);
int cusparseCreateCsr(SpMat** matrix, int64_t rows, int64_t columns, int64_t entries, int* rowStarts, int* columnIndices,
                      double* values, int startType, int indexType, int base, int valueType);
int cusparseCreateDnVec(DnVec** vector, int64_t size, double* values, int valueType);
int cusparseSpMatSetAttribute(SpMat* matrix, int attribute, const void* data, size_t size);
int cusparseSpMV_bufferSize(void* handle, int operation, const double* alpha, SpMat* a, DnVec* x, const double* beta,
                            DnVec* y, int type, int algorithm, size_t* size);
int cusparseSpMV(void* handle, int operation, const double* alpha, SpMat* a, DnVec* x, const double* beta, DnVec* y,
                 int type, int algorithm, void* buffer);
int cusparseSpSV_createDescr(SpSV** plan);
int cusparseSpSV_analysis(void* handle, int operation, const double* alpha, SpMat* a, DnVec* x, DnVec* y, int type,
                          int algorithm, SpSV* plan, void* buffer);
int cusparseSpSV_solve(void* handle, int operation, const double* alpha, SpMat* a, DnVec* x, DnVec* y, int type,
                       int algorithm, SpSV* plan);
int cusparseDcsrilu02(void* handle, int rows, int entries, void* description, double* values, int* rowStarts,
                      int* columns, IluInfo* info, int policy, void* buffer);
int cusparseDgtsv2(void* handle, int rows, int sides, const double* lower, const double* diagonal, const double* upper,
                   double* right, int pitch, void* buffer);
}
