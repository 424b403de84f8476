// CUDA C's built-in names, for a kernel that the host compiler builds with a call before every load and store.
#pragma once
#include "launch.h"

#define UNCHECKED __attribute__((no_sanitize("kernel-address")))
#define __shared__ static
#define threadIdx (launchState->thread)
#define blockIdx (launchState->block)
#define blockDim (launchState->blockSize)
#define gridDim (launchState->gridSize)

static LaunchState* launchState;

extern "C" {
double fabs(double), sqrt(double), floor(double), exp(double), log(double), pow(double, double), atan2(double, double);
double sin(double), cos(double), tan(double), asin(double), acos(double), atan(double), erf(double), erfc(double);
double sinh(double), cosh(double), tanh(double), asinh(double), acosh(double), atanh(double);
}

inline int min(int a, int b) { return a < b ? a : b; }
inline int max(int a, int b) { return a > b ? a : b; }
inline double __longlong_as_double(long long bits) { return __builtin_bit_cast(double, bits); }
static inline void __syncthreads() { launchState->barrier(); }

// Addresses outside the arena are the kernel's own stack and shared memory: a launch refuses host pointers.
UNCHECKED static inline void checkAccess(const void* instruction, unsigned long address, unsigned long bytes) {
    unsigned long slot = (address - launchState->arena) >> kSlotBits;
    if (slot < kSlots) {
        Extent owner = launchState->slots[slot];
        if (address < owner.begin || address + bytes > owner.end || address % bytes != 0) {
            launchState->fault(address, bytes);
        }
        launchState->accesses++, launchState->bytes += bytes;
        if (launchState->trace) launchState->trace(instruction, address, bytes);
    } else if (address >> 32 == 0) {
        launchState->fault(address, bytes);
    }
}

#define HOOK(name, bytes) \
    extern "C" UNCHECKED __attribute__((visibility("hidden"))) void name(unsigned long at) { \
        checkAccess(__builtin_return_address(0), at, bytes); \
    }
#define HOOKS(bytes) HOOK(__asan_load##bytes##_noabort, bytes) HOOK(__asan_store##bytes##_noabort, bytes)
HOOKS(1) HOOKS(2) HOOKS(4) HOOKS(8)

template <class T> constexpr char kKind = '0' + sizeof(T);
template <class T> constexpr char kKind<T*> = 'p';

template <auto kernel> struct Entry;
template <class... P, void (*kernel)(P...)> struct Entry<kernel> {
    template <int... k> UNCHECKED static void call(void** arguments) { kernel(*static_cast<P*>(arguments[k])...); }
    UNCHECKED static void run(LaunchState* state, void** arguments) {
        launchState = state;
        call<__integer_pack(int(sizeof...(P)))...>(arguments);
    }
    static constexpr char parameters[] = {kKind<P>..., 0};
};

#define EXPORT_KERNEL(name) extern "C" const KernelEntry entry_##name = {Entry<name>::run, Entry<name>::parameters, #name};
