// Stands in for NVRTC: compiles CUDA C into a shared library for the host, with every load and store checked.
#include <dlfcn.h>

#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <regex>
#include <sstream>

#include "emulator.h"

struct Program {
    std::string source, log, image;
};

namespace {
namespace fs = std::filesystem;

const int kArchitectures[] = {70, 75, 80, 86, 89, 90};

std::string contents(const fs::path& file) {
    std::ostringstream text;
    text << std::ifstream(file, std::ios::binary).rdbuf();
    return text.str();
}

fs::path headerFolder() {
    Dl_info self;
    dladdr(reinterpret_cast<void*>(headerFolder), &self);
    return fs::absolute(self.dli_fname).parent_path();
}

bool compile(Program& program, const fs::path& folder) {
    auto run = [&](const std::string& command) { return system(("cd '" + folder.string() + "' && " + command + " 2>log").c_str()) == 0; };
    std::ofstream(folder / "source.cu") << program.source;
    if (!run("c++ -E -P -x c++ source.cu -o expanded.cpp")) return false;
    std::string expanded = contents(folder / "expanded.cpp");
    std::ofstream unit(folder / "unit.cpp");
    unit << "#include \"device.h\"\n#define __global__\n#define __device__\n" << expanded << '\n';
    std::regex kernel(R"(extern\s*"C"\s*__global__\s+void\s+(\w+))");
    for (std::sregex_iterator at(expanded.begin(), expanded.end(), kernel), end; at != end; ++at) {
        unit << "EXPORT_KERNEL(" << (*at)[1] << ")\n";
    }
    unit.close();
    fs::copy(headerFolder() / "device.h", folder), fs::copy(headerFolder() / "launch.h", folder);
    if (!run("gcc -std=c++17 -O1 -shared -fPIC -fno-exceptions -ffp-contract=off -fno-gnu-unique -Wl,-Bsymbolic"
             " -fsanitize=kernel-address --param asan-instrumentation-with-call-threshold=0 --param asan-stack=0"
             " --param asan-globals=0 unit.cpp -o unit.so -lm")) {
        return false;
    }
    std::string library = contents(folder / "unit.so");
    size_t length = library.size();
    program.image = std::string(kImageMagic, 8) + std::string(reinterpret_cast<char*>(&length), 8) + library;
    return true;
}
}  // namespace

extern "C" {
int nvrtcVersion(int* major, int* minor) { return *major = 12, *minor = 6, 0; }

int nvrtcGetNumSupportedArchs(int* count) { return *count = std::size(kArchitectures), 0; }

int nvrtcGetSupportedArchs(int* list) { return memcpy(list, kArchitectures, sizeof kArchitectures), 0; }

int nvrtcCreateProgram(Program** program, const char* source, const char* name, int headers, const char**, const char**) {
    return *program = new Program{source, "", ""}, 0;
}

int nvrtcDestroyProgram(Program** program) { return delete *program, *program = nullptr, 0; }

int nvrtcCompileProgram(Program* program, int count, const char** options) {
    if (int status = setting("MOLTEN_EMULATOR_COMPILE_STATUS", 0)) return status;
    std::regex known("--gpu-architecture=(sm|compute)_(70|75|80|86|89|90)|--fmad=(true|false)|--ptxas-options=.*");
    for (int k = 0; k < count; k++) {
        if (!std::regex_match(options[k], known)) return NVRTC_ERROR_INVALID_OPTION;
    }
    char folder[] = "/tmp/cuda-emulator-XXXXXX";
    bool compiled = mkdtemp(folder) && compile(*program, folder);
    program->log = contents(fs::path(folder) / "log");
    fs::remove_all(folder);
    return compiled ? 0 : NVRTC_ERROR_COMPILATION;
}

int nvrtcGetProgramLogSize(Program* program, size_t* size) { return *size = program->log.size() + 1, 0; }

int nvrtcGetProgramLog(Program* program, char* log) { return strcpy(log, program->log.c_str()), 0; }

int nvrtcGetCUBINSize(Program* program, size_t* size) { return *size = program->image.size(), 0; }

int nvrtcGetCUBIN(Program* program, char* cubin) { return program->image.copy(cubin, program->image.size()), 0; }
}
