// Runs the threads of a block as fibres, which switch only at a barrier. Launches alternate between rising and falling
// order of threads and blocks, so that a missing barrier changes results. x86-64 only, as JCuda is.
#include <vector>

#include "emulator.h"

// Saves the callee-saved registers and the stack pointer in *from, and resumes the stack `to`.
extern "C" void switchFibre(void** from, void* to);
asm(R"(
    .text
    .hidden switchFibre
    .globl switchFibre
switchFibre:
    push %rbp; push %rbx; push %r12; push %r13; push %r14; push %r15
    mov %rsp, (%rdi)
    mov %rsi, %rsp
    pop %r15; pop %r14; pop %r13; pop %r12; pop %rbx; pop %rbp
    ret
)");

namespace {
// An odd number of cache lines keeps the stacks' tops in different cache sets.
constexpr size_t kStackWords = 16384 + 24;
constexpr int kSavedRegisters = 6;
// One block in so many is traced. A prime does not keep step with the rows of a grid.
constexpr size_t kSampling = 61;

struct Fibre {
    void* stack;
    bool done;
    size_t accesses;
};

LaunchState state;
const KernelEntry* running;
void** runningArguments;
void* scheduler;
Fibre* current;
int faultStatus;
Fibre fibres[1024];
size_t deepest;

void yield() { switchFibre(&current->stack, scheduler); }

void fault(unsigned long address, unsigned long bytes) {
    faultStatus = address % bytes ? CUDA_ERROR_MISALIGNED_ADDRESS : CUDA_ERROR_ILLEGAL_ADDRESS;
    yield();
}

void trace(const void* instruction, unsigned long address, unsigned long bytes) {
    Dim3 size = state.blockSize, thread = state.thread;
    profile::trace((thread.z * size.y + thread.y) * size.x + thread.x, instruction, address, bytes);
}

void threadMain() {
    running->run(&state, runningArguments);
    current->done = true;
    yield();
}

Dim3 unflatten(size_t index, Dim3 size) {
    return {unsigned(index % size.x), unsigned(index / size.x % size.y), unsigned(index / size.x / size.y)};
}

void runBlock(const std::vector<Dim3>& threads) {
    alignas(16) static void* stacks[1024][kStackWords];
    for (size_t k = 0; k < threads.size(); k++) {
        // On entry to a function, the stack pointer is 8 past a multiple of 16.
        stacks[k][kStackWords - 2] = reinterpret_cast<void*>(threadMain);
        fibres[k] = {&stacks[k][kStackWords - 2 - kSavedRegisters], false, 0};
    }
    for (bool waiting = true; waiting;) {
        waiting = false;
        for (size_t k = 0; k < threads.size(); k++) {
            current = &fibres[k];
            if (current->done) continue;
            state.thread = threads[k];
            state.accesses = current->accesses;
            switchFibre(&scheduler, current->stack);
            deepest = std::max(deepest, current->accesses = state.accesses);
            require(!faultStatus, "a kernel's access is out of bounds, misaligned, or to freed memory", faultStatus);
            waiting |= !current->done;
        }
    }
}
}  // namespace

void runGrid(const KernelEntry& kernel, Dim3 gridSize, Dim3 blockSize, void** arguments) {
    static bool backwards;
    backwards = !backwards;
    state = {{}, {}, blockSize, gridSize, 0, nullptr, yield, fault, 0, 0, nullptr};
    deepest = 0;
    memory::describe(state);
    running = &kernel;
    runningArguments = arguments;
    faultStatus = 0;
    std::vector<Dim3> threads(size_t{blockSize.x} * blockSize.y * blockSize.z);
    for (size_t k = 0; k < threads.size(); k++) threads[k] = unflatten(backwards ? threads.size() - 1 - k : k, blockSize);
    size_t blocks = size_t{gridSize.x} * gridSize.y * gridSize.z;
    bool sampled = profile::wanted() && profile::beginLaunch(kernel, blocks);
    for (size_t k = 0; k < blocks; k++) {
        state.block = unflatten(backwards ? blocks - 1 - k : k, gridSize);
        state.trace = sampled && k % kSampling == blocks / 2 % kSampling ? trace : nullptr;
        runBlock(threads);
        if (state.trace) profile::endSampledBlock();
    }
    if (profile::wanted()) profile::endLaunch(kernel.name, blocks * threads.size(), deepest, state.bytes);
}
