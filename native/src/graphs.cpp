// Graphs whose kernels form one chain. A node copies its arguments, as the driver does.
#include <algorithm>
#include <cstring>
#include <list>
#include <vector>

#include "emulator.h"

namespace {
struct Node {
    const void* identity;
    KernelNodeParameters shape;
    std::vector<uint64_t> values;

    void take(const KernelNodeParameters* parameters) {
        memory::requireHost(parameters);
        shape = *parameters;
        require(!shape.extra, "packed arguments are not emulated");
        const char* kinds = kernelOf(shape.function).parameters;
        values.assign(strlen(kinds), 0);
        for (size_t k = 0; k < values.size(); k++) {
            memory::requireHost(shape.arguments), memory::requireHost(shape.arguments[k]);
            memcpy(&values[k], shape.arguments[k], kinds[k] == 'p' ? sizeof(void*) : kinds[k] - '0');
        }
    }
};

struct Executable {
    void* graph;
    std::list<Node> nodes;
};

Handles<std::list<Node>> graphs;
Handles<Executable> executables;
}  // namespace

extern "C" {
int cuGraphCreate(void** graph, unsigned flags) { return inContext(__func__, [&] { *graph = graphs.create(); }); }

int cuGraphDestroy(void* graph) { return inContext(__func__, [&] { graphs.destroy(graph); }); }

int cuGraphAddKernelNode_v2(void** node, void* graph, void* const* after, size_t count, const KernelNodeParameters* parameters) {
    return inContext(__func__, [&] {
        std::list<Node>& nodes = graphs[graph];
        require(nodes.empty() ? count == 0 : count == 1 && after[0] == &nodes.back(), "a node that does not follow the last");
        Node& added = nodes.emplace_back();
        added.identity = *node = &added;
        added.take(parameters);
    });
}

int cuGraphInstantiateWithFlags(void** executable, void* graph, unsigned long long flags) {
    return inContext(__func__, [&] { *executable = executables.create({graph, graphs[graph]}); });
}

int cuGraphExecDestroy(void* executable) { return inContext(__func__, [&] { executables.destroy(executable); }); }

int cuGraphExecKernelNodeSetParams_v2(void* executable, void* node, const KernelNodeParameters* parameters) {
    return inContext(__func__, [&] {
        auto& [graph, nodes] = executables[executable];
        graphs[graph];
        auto found = std::find_if(nodes.begin(), nodes.end(), [&](const Node& other) { return other.identity == node; });
        require(found != nodes.end(), "a node of another graph");
        found->take(parameters);
    });
}

int cuGraphLaunch(void* executable, void* stream) {
    return inContext(__func__, [&] {
        requireStream(stream);
        profile::countGraphLaunch();
        for (auto& [identity, shape, values] : executables[executable].nodes) {
            std::vector<void*> arguments;
            for (uint64_t& value : values) arguments.push_back(&value);
            launchKernel(shape.function, {shape.gridX, shape.gridY, shape.gridZ}, {shape.blockX, shape.blockY, shape.blockZ},
                         shape.sharedBytes, arguments.data());
        }
    });
}
}
