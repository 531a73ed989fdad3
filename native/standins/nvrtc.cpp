// The entry points of libnvrtc that vbam uses. An image is text: its target, and the program
// as compiled for the CPU.
#include <algorithm>
#include <cstring>
#include <iterator>
#include <string>

#include "compiler.h"
#include "machine.h"

namespace standin {
namespace {

constexpr int kInvalidInput = 3;
#if STANDIN_CUDA_MAJOR == 12
constexpr int kArchitectures[] = {50, 52, 53, 60, 61, 62, 70, 72, 75, 80, 86, 87, 89, 90};
#else
constexpr int kArchitectures[] = {75, 80, 86, 87, 88, 89, 90, 100, 103, 110, 120, 121};
#endif
constexpr int kCompilationFailed = 6;

struct Program {
  Sources sources;
  std::string target, code, log;
};

int nvrtc(const char *name, const std::function<void()> &body, Role role = Role::kQuery) {
  return call(name, role, body) == kSuccess ? 0 : kInvalidInput;
}

// Returns the image, or nothing for the other kind, as NVRTC has no cubin for compute_XX.
std::string image(const Program *program, const char *prefix) {
  require(!program->code.empty(), "the program is not compiled");
  return program->target.rfind(prefix, 0) == 0 ? program->target + ' ' + program->code + '\0' : "";
}

void take_option(const std::string &option, Program &program) {
  const std::string folder = "--include-path=";
  if (option.rfind(folder, 0) == 0) {
    program.sources.include_folders.push_back(option.substr(folder.size()));
    return;
  }
  for (const int architecture : kArchitectures) {
    for (const char *kind : {"sm_", "compute_"}) {
      const std::string target = kind + std::to_string(architecture);
      if (option == "--gpu-architecture=" + target) {
        program.target = target;
        return;
      }
    }
  }
  if (option != "--std=c++17" && option != "--device-as-default-execution-space") {
    violation("unknown option " + option);
  }
}

}  // namespace

extern "C" {

int nvrtcGetNumSupportedArchs(int *number) {
  return nvrtc("nvrtcGetNumSupportedArchs", [&] { *number = std::size(kArchitectures); });
}

int nvrtcGetSupportedArchs(int *architectures) {
  return nvrtc("nvrtcGetSupportedArchs",
               [&] { std::memcpy(architectures, kArchitectures, sizeof kArchitectures); });
}

int nvrtcVersion(int *major, int *minor) {
  return nvrtc("nvrtcVersion", [&] {
    *major = STANDIN_CUDA_MAJOR;
    *minor = STANDIN_CUDA_MAJOR == 12 ? static_cast<int>(setting("toolkit minor")) : 0;
  });
}

int nvrtcCreateProgram(void **program, const char *source, const char *name, int headers,
                       const char **header_sources, const char **header_names) {
  return nvrtc("nvrtcCreateProgram", [&] {
    auto *made = new Program;
    made->sources.name = name;
    made->sources.files[name] = source;
    for (int i = 0; i < headers; ++i) {
      made->sources.files[header_names[i]] = header_sources[i];
    }
    *program = made;
  });
}

int nvrtcDestroyProgram(void **program) {
  return nvrtc(
      "nvrtcDestroyProgram",
      [&] {
        delete static_cast<Program *>(*program);
        *program = nullptr;
      },
      Role::kRelease);
}

int nvrtcCompileProgram(Program *program, int option_count, const char **options) {
  const int result = nvrtc("nvrtcCompileProgram", [&] {
    std::for_each(options, options + option_count, [&](auto text) { take_option(text, *program); });
    require(!program->target.empty(), "no architecture is given");
    program->code = compile(program->sources, program->log);
  });
  return result == 0 && program->code.empty() ? kCompilationFailed : result;
}

int nvrtcGetProgramLogSize(const Program *program, std::size_t *size) {
  return nvrtc("nvrtcGetProgramLogSize", [&] { *size = program->log.size() + 1; });
}

int nvrtcGetProgramLog(const Program *program, char *log) {
  return nvrtc("nvrtcGetProgramLog",
               [&] { std::memcpy(log, program->log.c_str(), program->log.size() + 1); });
}

int nvrtcGetCUBINSize(const void *program, std::size_t *size) {
  return nvrtc("nvrtcGetCUBINSize",
               [&] { *size = image(static_cast<const Program *>(program), "sm_").size(); });
}

int nvrtcGetCUBIN(const void *program, char *cubin) {
  return nvrtc("nvrtcGetCUBIN", [&] {
    image(static_cast<const Program *>(program), "sm_").copy(cubin, std::string::npos);
  });
}

int nvrtcGetPTXSize(const void *program, std::size_t *size) {
  return nvrtc("nvrtcGetPTXSize",
               [&] { *size = image(static_cast<const Program *>(program), "compute_").size(); });
}

int nvrtcGetPTX(const void *program, char *ptx) {
  return nvrtc("nvrtcGetPTX", [&] {
    image(static_cast<const Program *>(program), "compute_").copy(ptx, std::string::npos);
  });
}
}
}  // namespace standin
