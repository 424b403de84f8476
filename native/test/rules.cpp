// Trips each of the emulator's rules in a process of its own, and checks that the right one is reported.
#include <sys/wait.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <functional>
#include <string>
#include <thread>
#include <vector>

#include "api.h"

namespace {
const char* kSource = R"(
extern "C" __global__ void poke(double* array, int index) { array[index] = 1; }
extern "C" __global__ void scatter(double* array, int count) {
    for (int k = 0; k < count; k++) array[16 * threadIdx.x + k] = k;
}
extern "C" __global__ void mirror(double* array, int last) {
    __shared__ double held[4];
    held[threadIdx.x] = array[threadIdx.x];
    __syncthreads();
    array[threadIdx.x] = held[last - threadIdx.x];
})";

void* module;
void* handle;
double host[4] = {1, 2, 3, 4};
const double one = 1;
int failures;

template <class T> T* upload(std::vector<T> values) {
    void* pointer;
    cuMemAlloc_v2(&pointer, values.size() * sizeof(T));
    cuMemcpyHtoD_v2(pointer, values.data(), values.size() * sizeof(T));
    return static_cast<T*>(pointer);
}

double* doubles(size_t count) { return upload(std::vector<double>(count)); }

int launch(const char* name, void* array, int index, unsigned gridY = 1, unsigned threads = 1) {
    void* function;
    cuModuleGetFunction(&function, module, name);
    void* arguments[] = {&array, &index};
    int status = cuLaunchKernel(function, 1, gridY, 1, threads, 1, 1, 0, nullptr, arguments, nullptr);
    return status ? status : cuStreamSynchronize(nullptr);
}

// The matrix [[2, 0], [1, 4]], and two vectors.
struct System {
    int* starts = upload<int>({0, 1, 3});
    int* columns = upload<int>({0, 0, 1});
    double* values = upload<double>({2, 1, 4});
    double* result = doubles(2);
    SpMat* a;
    DnVec *x, *y;
    SpSV* plan;

    System() {
        create();
        cusparseCreateDnVec(&x, 2, upload<double>({2, 9}), CUDA_R_64F);
        cusparseCreateDnVec(&y, 2, result, CUDA_R_64F);
        cusparseSpSV_createDescr(&plan);
    }
    int create() { return cusparseCreateCsr(&a, 2, 2, 3, starts, columns, values, CUSPARSE_INDEX_32I, CUSPARSE_INDEX_32I, 0, CUDA_R_64F); }
    int multiply(void* buffer, const double* alpha = &one) { return cusparseSpMV(handle, 0, alpha, a, x, &one, y, CUDA_R_64F, 0, buffer); }
    int analyse() { return cusparseSpSV_analysis(handle, 0, &one, a, x, y, CUDA_R_64F, 0, plan, doubles(1000)); }
    int solve() { return cusparseSpSV_solve(handle, 0, &one, a, x, y, CUDA_R_64F, 0, plan); }
    int differsFrom(double first, double second) { return cuMemcpyDtoH_v2(host, result, 16) || host[0] != first || host[1] != second; }
};

// The action must fail and name the rule; with no rule, it must succeed in silence.
void expect(const char* title, const std::string& rule, const std::function<int()>& action) {
    int ends[2];
    fflush(stdout);
    if (pipe(ends) == 0 && fork() == 0) {
        dup2(ends[1], STDERR_FILENO);
        _exit(action() != 0);
    }
    close(ends[1]);
    std::string said;
    for (char c; read(ends[0], &c, 1) == 1;) said += c;
    close(ends[0]);
    int status;
    wait(&status);
    bool right = rule.empty() ? status == 0 && said.empty() : WIFEXITED(status) && status != 0 && said.find(rule) != std::string::npos;
    printf("%s %s\n%s", right ? "ok    " : "FAILED", title, right ? "" : said.c_str());
    failures += !right;
}

void driverRules() {
    expect("a barrier orders shared memory", "", [] {
        double* array = upload<double>({1, 2, 3, 4});
        return launch("mirror", array, 3, 1, 4) || cuMemcpyDtoH_v2(host, array, 32) || host[0] != 4 || host[3] != 1;
    });
    expect("the last element is in bounds", "", [] { return launch("poke", doubles(4), 3); });
    expect("host pointer as device pointer", "host pointer where", [] { return cuMemcpyHtoD_v2(host, host, 8); });
    expect("host pointer given to a kernel", "host pointer where", [] { return launch("poke", host, 0); });
    expect("device pointer as host pointer", "device pointer where", [] { return cuMemcpyDtoH_v2(doubles(1), doubles(1), 8); });
    expect("copy past the end", "too short", [] { return cuMemcpyHtoD_v2(doubles(3), host, 32); });
    expect("too many threads", "over the limits", [] { return launch("poke", doubles(1), 0, 1, 1025); });
    expect("too many rows of blocks", "over the limits", [] { return launch("poke", doubles(1), 0, 65536); });
    expect("no current context", "no context", [] {
        int status = 0;
        std::thread([&] { status = cuStreamSynchronize(nullptr); }).join();
        return status;
    });
    expect("store past the end", "out of bounds", [] { return launch("poke", doubles(4), 4); });
    expect("store before the start", "out of bounds", [] { return launch("poke", doubles(4), -1); });
    expect("misaligned store", "misaligned", [] { return launch("poke", reinterpret_cast<char*>(doubles(4)) + 4, 0); });
    expect("use after free", "freed memory", [] {
        double* array = doubles(1);
        return cuMemFree_v2(array), launch("poke", array, 0);
    });
    expect("double free", "not a live allocation", [] {
        double* array = doubles(1);
        return cuMemFree_v2(array), cuMemFree_v2(array);
    });
    expect("no leak", "", []() -> int { cuMemFree_v2(doubles(1)), exit(0); });
    expect("leak", "leak", []() -> int { doubles(1), exit(0); });
    expect("injected allocation failure", "out of memory", [] {
        setenv("MOLTEN_EMULATOR_FAIL_ALLOCATION", "2", 1);
        void* pointer;
        return cuMemAlloc_v2(&pointer, 8) == 0 && cuMemAlloc_v2(&pointer, 8) == CUDA_ERROR_OUT_OF_MEMORY;
    });
}

// A graph of one kernel, which pokes at the index.
struct Graph {
    void *graph, *node, *executable;
    double* array = doubles(4);
    int index = 1;
    void* arguments[2] = {&array, &index};
    KernelNodeParameters parameters = {nullptr, 1, 1, 1, 1, 1, 1, 0, arguments, nullptr};

    Graph() {
        cuModuleGetFunction(&parameters.function, module, "poke");
        cuGraphCreate(&graph, 0), cuGraphAddKernelNode_v2(&node, graph, nullptr, 0, &parameters);
        cuGraphInstantiateWithFlags(&executable, graph, 0);
    }
    int missesAt(int wanted) { return cuGraphLaunch(executable, nullptr) || cuMemcpyDtoH_v2(host, array, 32) || host[wanted] != 1; }
};

void graphRules() {
    expect("a graph keeps its arguments", "", [] { Graph g; return g.index = 2, g.missesAt(1); });
    expect("a graph takes new arguments", "", [] {
        Graph g;
        return g.index = 2, cuGraphExecKernelNodeSetParams_v2(g.executable, g.node, &g.parameters) || g.missesAt(2);
    });
    expect("unordered nodes", "does not follow", [] { Graph g; return cuGraphAddKernelNode_v2(&g.node, g.graph, nullptr, 0, &g.parameters); });
    expect("a graph on freed memory", "freed memory", [] { Graph g; return cuMemFree_v2(g.array), g.missesAt(1); });
}

// Four threads each load and store 8 bytes side by side. Then 32 threads each store three times, far apart.
void profileCounts() {
    char path[] = "/tmp/cuda-profile-XXXXXX";
    close(mkstemp(path));
    expect("a profiled run", "", [&]() -> int {
        setenv("MOLTEN_EMULATOR_PROFILE", path, 1);
        double* array = doubles(1000);
        launch("mirror", array, 3, 1, 4), launch("scatter", array, 3, 1, 32), cuMemFree_v2(array), exit(0);
    });
    expect("its counts", "", [&] {
        std::string text(1000, ' ');
        text.resize(fread(text.data(), 1, text.size(), fopen(path, "r")));
        return text.find(R"("mirror", "launches": 1, "threads": 4, "deepest_thread": 2, "bytes": 64, "coalesced": 1.0000)") == text.npos ||
               text.find(R"("scatter", "launches": 1, "threads": 32, "deepest_thread": 3, "bytes": 768, "coalesced": 0.0000)") == text.npos;
    });
    unlink(path);
}

void sparseRules() {
    expect("a product", "", [] { System s; return s.multiply(doubles(1000)) || s.differsFrom(4, 38); });
    expect("a triangular solve", "", [] { System s; return s.analyse() || s.solve() || s.differsFrom(1, 2); });
    expect("null buffer", "null device pointer", [] { return System().multiply(nullptr); });
    expect("short buffer", "too short", [] { return System().multiply(doubles(2)); });
    expect("scalar on the device", "device pointer where", [] { return System().multiply(doubles(1000), doubles(1)); });
    expect("null attribute", "null host pointer", [] { return cusparseSpMatSetAttribute(System().a, CUSPARSE_SPMAT_FILL_MODE, nullptr, 4); });
    expect("solve with no analysis", "no analysis", [] { return System().solve(); });
    expect("new values with no new analysis", "no analysis", [] { System s; return s.analyse(), cuMemcpyHtoD_v2(s.values, host, 24), s.solve(); });
    expect("ILU with no analysis", "no analysis", [] {
        System s;
        void* description;
        IluInfo* info;
        cusparseCreateMatDescr(&description), cusparseCreateCsrilu02Info(&info);
        return cusparseDcsrilu02(handle, 2, 3, description, s.values, s.starts, s.columns, info, 0, doubles(1000));
    });
    expect("unsorted columns", "unsorted", [] { System s; return s.columns = upload<int>({0, 1, 0}), s.create(); });
    expect("misaligned vector", "misaligned", [] { DnVec* v; return cusparseCreateDnVec(&v, 2, doubles(4) + 1, CUDA_R_64F); });
    expect("misaligned gtsv2 buffer", "misaligned", [] {
        return cusparseDgtsv2(handle, 3, 1, doubles(3), doubles(3), doubles(3), doubles(3), 3, doubles(1000) + 2);
    });
}
}  // namespace

int main() {
    void* context;
    Program* program;
    size_t size;
    cuInit(0), cuDevicePrimaryCtxRetain(&context, 0), cuCtxSetCurrent(context);
    nvrtcCreateProgram(&program, kSource, "rules.cu", 0, nullptr, nullptr);
    nvrtcCompileProgram(program, 0, nullptr), nvrtcGetCUBINSize(program, &size);
    std::vector<char> image(size + 16);
    if (nvrtcGetCUBIN(program, image.data()) || cuModuleLoadData(&module, image.data())) return 1;
    driverRules();
    graphRules();
    profileCounts();
    cusparseCreate(&handle);
    sparseRules();
    fflush(stdout);
    _exit(failures != 0);
}
