// What the driver and a compiled module share. It includes nothing, so that kernels compile quickly.
#pragma once

struct Dim3 {
    unsigned x, y, z;
};

// Device memory lies in one reserved range, cut into slots. Each slot knows the allocation that owns it.
constexpr int kSlotBits = 26;
constexpr unsigned long kSlots = 1ul << 17;

struct Extent {
    unsigned long begin, end;
};

struct LaunchState {
    Dim3 thread, block, blockSize, gridSize;
    unsigned long arena;
    const Extent* slots;
    void (*barrier)();
    void (*fault)(unsigned long address, unsigned long bytes);
    // The running thread's accesses to global memory so far, and the launch's bytes.
    unsigned long accesses, bytes;
    // If it is set, it is told of each such access, and of the instruction that makes it.
    void (*trace)(const void* instruction, unsigned long address, unsigned long bytes);
};

struct KernelEntry {
    void (*run)(LaunchState*, void** arguments);
    // One character for each parameter: 'p' for a pointer, or the digit for a value's size in bytes.
    const char* parameters;
    const char* name;
};
