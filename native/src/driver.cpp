// Stands in for libcuda: one device, its primary context, streams, memory and launches.
#include <dlfcn.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <vector>

#include "emulator.h"

std::recursive_mutex emulatorLock;

int report(const char* call, const Violation& violation) {
    fprintf(stderr, "CUDA emulator: %s: %s\n", call, violation.rule.c_str());
    return violation.status;
}

void countLeaks(size_t count) {
    if (count > 0) {
        fprintf(stderr, "CUDA emulator: a leak of %zu allocations or handles\n", count);
        _exit(70);
    }
}

namespace {
bool initialised;
int primaryContext;
thread_local void* currentContext;
// A fault in a kernel is reported by later calls, not by its launch, and then by every one.
int stickyError;
std::set<void*> modules, functions;
Handles<char> streams;
Handles<std::vector<char>> pinnedBlocks;
std::set<std::pair<void*, void*>> pinned;

void requireDevice(int device) {
    require(initialised, "cuInit was not called", CUDA_ERROR_NOT_INITIALIZED);
    require(device == 0, "no such device", CUDA_ERROR_INVALID_DEVICE);
}
}  // namespace

void requireContext() {
    requireDevice(0);
    require(currentContext, "no context is current on this thread", CUDA_ERROR_INVALID_CONTEXT);
    require(!stickyError, "an earlier kernel faulted", stickyError);
}

void requireStream(void* stream) {
    if (stream) streams[stream];
}

const KernelEntry& kernelOf(void* function) {
    require(functions.count(function), "not a kernel", CUDA_ERROR_INVALID_HANDLE);
    return *static_cast<KernelEntry*>(function);
}

void launchKernel(void* function, Dim3 grid, Dim3 block, unsigned sharedBytes, void** arguments) {
    const KernelEntry& kernel = kernelOf(function);
    size_t threads = size_t{block.x} * block.y * block.z;
    bool gridFits = grid.x - 1 < 0x7FFFFFFFu && grid.y - 1 < 65535 && grid.z - 1 < 65535;
    require(gridFits && threads - 1 < 1024 && block.z <= 64 && sharedBytes <= 48 << 10, "a launch over the limits");
    require(strlen(kernel.parameters) * 8 <= 4096, "a launch over the limits of its parameters");
    for (size_t k = 0; kernel.parameters[k]; k++) {
        memory::requireHost(arguments), memory::requireHost(arguments[k]);
        if (kernel.parameters[k] == 'p') memory::requireDevice(*static_cast<void**>(arguments[k]), 0);
    }
    if (!stickyError) stickyError = guarded("a kernel", [&] { runGrid(kernel, grid, block, arguments); });
}

extern "C" {
int cuInit(unsigned flags) {
    if (int status = setting("MOLTEN_EMULATOR_INIT_STATUS", 0)) return status;
    return guarded(__func__, [&] { require(flags == 0, "flags must be 0"), initialised = true; });
}

int cuDriverGetVersion(int* version) { return *version = setting("MOLTEN_EMULATOR_DRIVER_VERSION", 12060), 0; }

int cuDeviceGetCount(int* count) { return guarded(__func__, [&] { requireDevice(0), *count = 1; }); }

int cuDeviceGet(int* device, int ordinal) { return guarded(__func__, [&] { requireDevice(ordinal), *device = ordinal; }); }

int cuDeviceGetName(char* name, int length, int device) {
    return guarded(__func__, [&] { requireDevice(device), snprintf(name, length, "Molten host emulator (not a GPU)"); });
}

int cuDeviceGetAttribute(int* value, int attribute, int device) {
    constexpr int kMajor = 75, kMinor = 76, kPciBus = 33, kPciDevice = 34, kPciDomain = 50;
    return guarded(__func__, [&] {
        requireDevice(device);
        if (attribute == kPciBus || attribute == kPciDevice || attribute == kPciDomain) {
            *value = device;
            return;
        }
        require(attribute == kMajor || attribute == kMinor, "an attribute that is not emulated");
        int capability = setting("MOLTEN_EMULATOR_CAPABILITY", 80);
        *value = attribute == kMajor ? capability / 10 : capability % 10;
    });
}

int cuDevicePrimaryCtxRetain(void** context, int device) {
    return guarded(__func__, [&] { requireDevice(device), *context = &primaryContext; });
}

int cuCtxSetCurrent(void* context) {
    return guarded(__func__, [&] {
        requireDevice(0);
        require(!context || context == &primaryContext, "not a context", CUDA_ERROR_INVALID_CONTEXT);
        currentContext = context;
    });
}

int cuStreamCreate(void** stream, unsigned flags) { return inContext(__func__, [&] { *stream = streams.create(); }); }

int cuStreamDestroy_v2(void* stream) { return inContext(__func__, [&] { streams.destroy(stream); }); }

int cuStreamSynchronize(void* stream) { return inContext(__func__, [&] { requireStream(stream), profile::endPeriod(); }); }

int cuMemGetInfo_v2(size_t* free, size_t* total) {
    return inContext(__func__, [&] { *total = memory::capacity(), *free = *total - memory::used(); });
}

int cuMemAlloc_v2(void** pointer, size_t bytes) { return inContext(__func__, [&] { *pointer = memory::allocate(bytes); }); }

int cuMemFree_v2(void* pointer) { return inContext(__func__, [&] { memory::release(pointer); }); }

int cuMemAllocHost_v2(void** pointer, size_t bytes) {
    return inContext(__func__, [&] {
        auto* block = pinnedBlocks.create(std::vector<char>(bytes, -1));
        pinned.insert({*pointer = block->data(), block});
    });
}

int cuMemFreeHost(void* pointer) {
    return inContext(__func__, [&] {
        auto found = pinned.lower_bound({pointer, nullptr});
        require(found != pinned.end() && found->first == pointer, "freeing what is not pinned memory");
        pinnedBlocks.destroy(found->second);
        pinned.erase(found);
    });
}

int cuMemsetD32Async(unsigned* target, unsigned value, size_t count, void* stream) {
    return inContext(__func__, [&] {
        requireStream(stream), memory::requireDevice(target, 4 * count, 4);
        std::fill(target, target + count, value);
    });
}

int cuMemcpyHtoD_v2(void* target, const void* source, size_t bytes) {
    return inContext(__func__, [&] {
        memory::requireDevice(target, bytes), memory::requireHost(source);
        memcpy(target, source, bytes);
    });
}

int cuMemcpyDtoH_v2(void* target, const void* source, size_t bytes) {
    return inContext(__func__, [&] {
        memory::requireHost(target), memory::requireDevice(source, bytes);
        memcpy(target, source, bytes);
    });
}

int cuMemcpyDtoDAsync_v2(void* target, const void* source, size_t bytes, void* stream) {
    return inContext(__func__, [&] {
        requireStream(stream), memory::requireDevice(target, bytes), memory::requireDevice(source, bytes);
        memmove(target, source, bytes);
    });
}

// An image is the magic word, a length, and a shared library of that length.
int cuModuleLoadData(void** module, const void* image) {
    if (int status = setting("MOLTEN_EMULATOR_LOAD_STATUS", 0)) return status;
    return inContext(__func__, [&] {
        memory::requireHost(image);
        const char* bytes = static_cast<const char*>(image);
        require(memcmp(bytes, kImageMagic, 8) == 0, "not an emulated image", CUDA_ERROR_INVALID_IMAGE);
        ssize_t length;
        memcpy(&length, bytes + 8, 8);
        char path[] = "/tmp/cuda-emulator-XXXXXX";
        int file = mkstemp(path);
        *module = write(file, bytes + 16, length) == length ? dlopen(path, RTLD_NOW) : nullptr;
        close(file), unlink(path);
        require(*module, "the image does not load", CUDA_ERROR_INVALID_IMAGE);
        modules.insert(*module);
    });
}

int cuModuleGetFunction(void** function, void* module, const char* name) {
    return inContext(__func__, [&] {
        require(modules.count(module), "not a module", CUDA_ERROR_INVALID_HANDLE);
        *function = dlsym(module, ("entry_" + std::string(name)).c_str());
        require(*function, "no such kernel", CUDA_ERROR_NOT_FOUND);
        functions.insert(*function);
    });
}

int cuLaunchKernel(void* function, unsigned gridX, unsigned gridY, unsigned gridZ, unsigned blockX, unsigned blockY,
                   unsigned blockZ, unsigned sharedBytes, void* stream, void** arguments, void** extra) {
    return inContext(__func__, [&] {
        requireStream(stream);
        launchKernel(function, {gridX, gridY, gridZ}, {blockX, blockY, blockZ}, sharedBytes, arguments);
    });
}

// NVIDIA's own libraries look for private tables, and crash if this function is missing.
int cuGetExportTable(const void** table, const void* id) { return CUDA_ERROR_NOT_FOUND; }
}
