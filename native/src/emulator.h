// What the stand-in libraries share: device memory, the current context, and the report of a broken rule.
#pragma once
#include <cstdlib>
#include <mutex>
#include <set>
#include <string>

#include "api.h"
#include "launch.h"

// Thrown for a broken rule, and turned into a status at the library's edge.
struct Violation {
    int status;
    std::string rule;
};

inline void require(bool holds, const char* rule, int status = CUDA_ERROR_INVALID_VALUE) {
    if (!holds) throw Violation{status, rule};
}

extern std::recursive_mutex emulatorLock;
int report(const char* call, const Violation& violation);

template <class Body> int guarded(const char* call, Body body) {
    std::lock_guard<std::recursive_mutex> hold(emulatorLock);
    try {
        body();
        return 0;
    } catch (const Violation& violation) {
        return report(call, violation);
    }
}

// The live handles of one kind. Those left at exit are leaks.
void countLeaks(size_t count);
template <class T> class Handles {
    std::set<const void*> live;

public:
    ~Handles() { countLeaks(live.size()); }
    T* create(T value = {}) {
        T* handle = new T(value);
        live.insert(handle);
        return handle;
    }
    T& operator[](const void* handle) const {
        require(live.count(handle), "the handle is null, destroyed or of another kind", CUDA_ERROR_INVALID_HANDLE);
        return *static_cast<T*>(const_cast<void*>(handle));
    }
    // The object is not deleted, so that its address never becomes valid again.
    void destroy(const void* handle) {
        (*this)[handle] = {};
        live.erase(handle);
    }
};

void requireContext();
void requireStream(void* stream);

template <class Body> int inContext(const char* call, Body body) {
    return guarded(call, [&] {
        requireContext();
        body();
    });
}

// An environment variable that makes the emulator imitate a fault.
inline long setting(const char* name, long otherwise) { return getenv(name) ? atol(getenv(name)) : otherwise; }

namespace memory {
size_t capacity();
void* allocate(size_t bytes);
void release(void* pointer);
size_t used();
bool inArena(const void* pointer);
void requireDevice(const void* pointer, size_t bytes, size_t alignment = 1);
void requireHost(const void* pointer);
void describe(LaunchState& state);
}  // namespace memory

// The counts that MOLTEN_EMULATOR_PROFILE asks for.
namespace profile {
bool wanted();
// Returns whether to sample the launch, which is so for a kernel's first with each number of blocks.
bool beginLaunch(const KernelEntry& kernel, size_t blocks);
// Notes an access by a thread of a sampled block, and then judges the block's accesses.
void trace(size_t thread, const void* instruction, size_t address, size_t bytes);
void endSampledBlock();
void endLaunch(const char* name, size_t threads, size_t deepest, size_t bytes);
void countAllocation(size_t bytes);
void endPeriod();
void countGraphLaunch();
}  // namespace profile

// Checks a launch against the limits and its arguments against device memory, and runs it.
void launchKernel(void* function, Dim3 gridSize, Dim3 blockSize, unsigned sharedBytes, void** arguments);
const KernelEntry& kernelOf(void* function);

// Runs every block of a grid. Throws for an access out of bounds.
void runGrid(const KernelEntry& kernel, Dim3 gridSize, Dim3 blockSize, void** arguments);

constexpr char kImageMagic[8] = {'E', 'M', 'U', 'L', 'A', 'T', 'E', 'D'};
