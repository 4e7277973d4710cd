// NVRTC 12.6, as g++. FOLDER holds the prelude and this double's libraries.
#include <cstring>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "machine.h"

namespace {

constexpr int INVALID_INPUT = 3;
constexpr int COMPILATION = 6;
const std::set<int> TARGETS = {50, 52, 53, 60, 61, 62, 70, 72, 75, 80, 86, 87, 89, 90};

struct Program {
    std::map<std::string, std::string> files;
    std::string image;
    std::string log;
};

std::string with_exports(const std::string& source) {
    std::string exports;
    for (size_t at = source.find("__global__"); at != std::string::npos; at = source.find("__global__", at + 1)) {
        const size_t end = source.rfind('(', source.find('{', at));
        const size_t start = source.rfind(' ', end) + 1;
        exports += "\nEXPORT_KERNEL(" + source.substr(start, end - start) + ")";
    }
    return source + exports + "\n";
}

// Returns the library's path, or nothing after writing the log.
std::string build(Program& program) {
    std::string all;
    for (const auto& [name, text] : program.files) {
        all += text;
    }
    const std::string folder = FOLDER "/kernels-" + std::to_string(std::hash<std::string>()(all));
    if (!std::filesystem::exists(folder + "/kernels.so")) {
        std::filesystem::create_directories(folder);
        for (const auto& [name, text] : program.files) {
            std::ofstream(folder + "/" + name) << text;
        }
        // The thread sanitiser only inserts the calls. Linking is a step apart, so that launch.cpp answers them.
        const std::string command = "cd '" + folder + "' && (g++ -std=c++17 -O2 -c -fPIC -nostdinc -Wall -Werror"
            " -fno-stack-protector -fsanitize=thread --param tsan-instrument-func-entry-exit=0"
            " -include ../prelude.h main.cpp"
            " && g++ -shared -Wl,-Bsymbolic,-z,defs main.o ../libcuda.so.1 -o kernels.so) > log 2>&1";
        if (std::system(command.c_str()) != 0) {
            program.log = (std::ostringstream() << std::ifstream(folder + "/log").rdbuf()).str();
            return "";
        }
    }
    return folder + "/kernels.so";
}

const std::string& image(Program* program, bool machine_code) {
    require(!live(program).image.empty(), "nothing was compiled");
    require(!machine_code || program->image[0] == 's', "a virtual target has no CUBIN");
    return program->image;
}

}  // namespace

#define NVRTC(...) return api(__func__, INVALID_INPUT, [&]() -> int { __VA_ARGS__; return 0; })

extern "C" {

int nvrtcVersion(int* major, int* minor) { NVRTC(*major = 12; *minor = 6); }

int nvrtcGetNumSupportedArchs(int* count) { NVRTC(*count = int(TARGETS.size())); }

int nvrtcGetSupportedArchs(int* targets) { NVRTC(std::copy(TARGETS.begin(), TARGETS.end(), targets)); }

int nvrtcCreateProgram(Program** program, const char* source, const char* name, int count, const char* const* headers,
                       const char* const* names) {
    NVRTC(*program = created(new Program);
          (*program)->files["main.cpp"] = "#line 1 \"" + std::string(name) + "\"\n" + with_exports(source);
          for (int i = 0; i < count; i++) (*program)->files[names[i]] = headers[i]);
}

int nvrtcDestroyProgram(Program** program) { NVRTC(destroy(*program)); }

int nvrtcCompileProgram(Program* program, int count, const char* const* options) {
    NVRTC(require(count > 0 && std::strncmp(options[0], "--gpu-architecture=", 19) == 0, "no target");
          const std::string target = options[0] + 19;
          require(TARGETS.count(std::stoi(target.substr(target.find('_') + 1))), "an unknown target");
          machine.numbers["compilations"]++;
          const std::string path = build(live(program));
          if (path.empty()) return COMPILATION;
          program->image = target + " " + path);
}

int nvrtcGetProgramLogSize(Program* program, size_t* size) { NVRTC(*size = live(program).log.size() + 1); }

int nvrtcGetProgramLog(Program* program, char* log) { NVRTC(std::strcpy(log, live(program).log.c_str())); }

int nvrtcGetCUBINSize(Program* program, size_t* size) { NVRTC(*size = image(program, true).size() + 1); }

int nvrtcGetCUBIN(Program* program, char* out) { NVRTC(std::strcpy(out, image(program, true).c_str())); }

int nvrtcGetPTXSize(Program* program, size_t* size) { NVRTC(*size = image(program, false).size() + 1); }

int nvrtcGetPTX(Program* program, char* out) { NVRTC(std::strcpy(out, image(program, false).c_str())); }
}
