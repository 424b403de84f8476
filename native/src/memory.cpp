// Device memory. Allocations lie far apart, and an address is not reused for a long time, so that an access out of
// bounds or after a free lands on nothing.
#include <sys/mman.h>

#include <cstdlib>
#include <cstring>
#include <map>

#include "emulator.h"

namespace memory {
namespace {
constexpr size_t kSlotBytes = size_t{1} << kSlotBits;
// As cuMemAlloc promises, and no better.
constexpr size_t kOffset = kSlotBytes / 4 + 256;
// The first and last slots stay empty, to catch any index that fits in an int.
constexpr size_t kMarginSlots = 512;

Extent slots[kSlots];
size_t nextSlot = kMarginSlots;
size_t bytesUsed;
long allocations;

struct Live : std::map<void*, size_t> {
    ~Live() { countLeaks(size()); }
} live;

char* arena() {
    static void* start = mmap(nullptr, kSlots * kSlotBytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    require(start != MAP_FAILED, "the emulator cannot reserve its address range", CUDA_ERROR_OUT_OF_MEMORY);
    return static_cast<char*>(start);
}

size_t slotOf(const void* pointer) {
    return (reinterpret_cast<size_t>(pointer) - reinterpret_cast<size_t>(arena())) >> kSlotBits;
}

size_t slotsFor(size_t bytes) { return (2 * kOffset + bytes) / kSlotBytes + 1; }

void assign(char* pointer, size_t bytes, bool alive) {
    size_t begin = reinterpret_cast<size_t>(pointer);
    for (size_t k = 0; k < slotsFor(bytes); k++) slots[slotOf(pointer) + k] = alive ? Extent{begin, begin + bytes} : Extent{};
    int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_FIXED;
    mmap(pointer - 256, bytes + 256, alive ? PROT_READ | PROT_WRITE : PROT_NONE, flags, -1, 0);
}
}  // namespace

void* allocate(size_t bytes) {
    bool injected = setting("MOLTEN_EMULATOR_FAIL_ALLOCATION", 0) == ++allocations;
    profile::countAllocation(bytes);
    require(bytes > 0, "an allocation of no bytes");
    require(!injected && bytes <= capacity() - bytesUsed, "out of memory", CUDA_ERROR_OUT_OF_MEMORY);
    for (size_t run = 0; run < slotsFor(bytes); nextSlot++) {
        if (nextSlot == kSlots - kMarginSlots) nextSlot = kMarginSlots, run = 0;
        run = slots[nextSlot].end == 0 ? run + 1 : 0;
    }
    char* pointer = arena() + (nextSlot - slotsFor(bytes)) * kSlotBytes + kOffset;
    assign(pointer, bytes, true);
    // New memory is not cleared: it reads as NaN, or as -1.
    memset(pointer, 0xFF, bytes);
    bytesUsed += live[pointer] = bytes;
    return pointer;
}

void release(void* pointer) {
    require(live.count(pointer), "freeing what is not a live allocation");
    assign(static_cast<char*>(pointer), live[pointer], false);
    bytesUsed -= live[pointer];
    live.erase(pointer);
}

size_t capacity() { return setting("MOLTEN_EMULATOR_MEGABYTES", 8192) << 20; }

size_t used() { return bytesUsed; }

bool inArena(const void* pointer) { return slotOf(pointer) < kSlots; }

void requireDevice(const void* pointer, size_t bytes, size_t alignment) {
    size_t address = reinterpret_cast<size_t>(pointer);
    require(pointer, "a null device pointer");
    require(inArena(pointer), "a host pointer where a device pointer belongs");
    Extent owner = slots[slotOf(pointer)];
    require(owner.end != 0, "a pointer to freed memory");
    require(address >= owner.begin && address + bytes <= owner.end, "a buffer that is too short");
    require(address % alignment == 0, "a misaligned pointer");
}

void requireHost(const void* pointer) {
    require(pointer, "a null host pointer");
    require(!inArena(pointer), "a device pointer where a host pointer belongs");
}

void describe(LaunchState& state) {
    state.arena = reinterpret_cast<size_t>(arena());
    state.slots = slots;
}
}  // namespace memory
