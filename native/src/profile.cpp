// Counts what the kernels of each name do, and writes that as JSON when the process ends.
#include <algorithm>
#include <cstdio>
#include <map>
#include <tuple>
#include <vector>

#include "emulator.h"

namespace profile {
namespace {
constexpr size_t kWarp = 32;
// A card moves memory in sectors of this many bytes.
constexpr size_t kSector = 32;

struct Counts {
    size_t launches, threads, deepest, bytes;
    double coalescedBytes;
};

// What the threads of a warp touch when each reaches one instruction for the n-th time.
struct Request {
    std::set<size_t> addresses;
    size_t accesses, bytesEach;
};

std::map<std::pair<size_t, const void*>, size_t> visits;
std::map<std::tuple<size_t, const void*, size_t>, Request> requests;

struct Sample {
    size_t bytes, coalesced;
};
std::map<std::pair<const void*, size_t>, Sample> samples;
Sample* sample;

// What happens between two calls of cuStreamSynchronize, which is how Molten sets its time loop apart.
struct Period {
    size_t launches, graphLaunches, bytes, allocatedBytes;
};
std::vector<Period> periods(1);

struct Report : std::map<std::string, Counts> {
    ~Report() {
        FILE* file = wanted() && !empty() ? fopen(getenv("MOLTEN_EMULATOR_PROFILE"), "w") : nullptr;
        if (!file) return;
        fprintf(file, "{\"periods\": [");
        for (const Period& period : periods) {
            fprintf(file, "%s\n{\"launches\": %zu, \"graph_launches\": %zu, \"bytes\": %zu, \"allocated_bytes\": %zu}",
                    &period == periods.data() ? "" : ",", period.launches, period.graphLaunches, period.bytes, period.allocatedBytes);
        }
        fprintf(file, "\n], \"kernels\": [");
        const char* comma = "";
        for (auto& [name, counts] : *this) {
            fprintf(file, "%s\n{\"name\": \"%s\", \"launches\": %zu, \"threads\": %zu, \"deepest_thread\": %zu, \"bytes\": %zu, \"coalesced\": %.4f}",
                    comma, name.c_str(), counts.launches, counts.threads, counts.deepest, counts.bytes,
                    counts.bytes ? counts.coalescedBytes / counts.bytes : 1);
            comma = ",";
        }
        fprintf(file, "\n]}\n");
        fclose(file);
    }
} kernels;
}  // namespace

bool wanted() {
    static bool named = getenv("MOLTEN_EMULATOR_PROFILE");
    return named;
}

bool beginLaunch(const KernelEntry& kernel, size_t blocks) {
    sample = &samples[{&kernel, blocks}];
    return sample->bytes == 0;
}

void trace(size_t thread, const void* instruction, size_t address, size_t bytes) {
    Request& request = requests[{thread / kWarp, instruction, visits[{thread, instruction}]++}];
    request.addresses.insert(address);
    request.accesses++, request.bytesEach = bytes;
}

// A request is coalesced if it needs at least half of the sectors that it touches, with one more allowed for misalignment.
void endSampledBlock() {
    for (auto& [key, request] : requests) {
        std::set<size_t> sectors;
        for (size_t address : request.addresses) sectors.insert(address / kSector);
        size_t bytes = request.accesses * request.bytesEach;
        sample->bytes += bytes;
        sample->coalesced += (sectors.size() - 1) * kSector <= 2 * request.addresses.size() * request.bytesEach ? bytes : 0;
    }
    requests.clear(), visits.clear();
}

void endLaunch(const char* name, size_t threads, size_t deepest, size_t bytes) {
    Counts& counts = kernels[name];
    counts.launches++, counts.bytes += bytes;
    periods.back().launches++, periods.back().bytes += bytes;
    counts.threads = std::max(counts.threads, threads), counts.deepest = std::max(counts.deepest, deepest);
    counts.coalescedBytes += sample->bytes ? double(bytes) * sample->coalesced / sample->bytes : bytes;
}

void countAllocation(size_t bytes) { periods.back().allocatedBytes += bytes; }

void endPeriod() {
    if (wanted()) periods.push_back({});
}

void countGraphLaunch() { periods.back().graphLaunches++; }
}  // namespace profile
