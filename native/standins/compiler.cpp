#include "compiler.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <regex>
#include <sstream>

#include "machine.h"

namespace standin {
namespace {

namespace fs = std::filesystem;

// build.sh writes these two from abi.h and device.h.
constexpr char kAbi[] =
#include "abi.inc"
    ;
constexpr char kDevice[] =
#include "device.inc"
    ;

// Ours is written so that each pointer can become one that checks its index.
constexpr char kShipped[] = "vbam.cu";

std::string contents(const fs::path &file) {
  std::ostringstream text;
  text << std::ifstream(file, std::ios::binary).rdbuf();
  return text.str();
}

// Returns the file that includes the program and lists its kernels.
std::string frame(const Sources &sources) {
  const std::regex kernel(R"(__global__\s+void\s+(\w+))");
  std::string text = "#include \"device.h\"\n#include \"program/" + sources.name + "\"\n";
  text += "static const standin::Kernel standin_kernels[] = {\n";
  for (const auto &[name, file] : sources.files) {
    for (std::sregex_iterator found(file.begin(), file.end(), kernel), end; found != end; ++found) {
      text += "STANDIN_KERNEL(" + found->str(1) + ")\n";
    }
  }
  return text +
         "{}};\nextern \"C\" __attribute__((visibility(\"default\"))) const standin::Module "
         "standin_module = {&standin::launch, __start_standin_shared, __stop_standin_shared, "
         "standin_kernels};\n";
}

bool run(std::vector<std::string> words, const fs::path &log) {
  std::vector<char *> pointers(words.size() + 1);
  std::transform(words.begin(), words.end(), pointers.begin(), [](auto &w) { return w.data(); });
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, log.c_str(), O_WRONLY | O_CREAT, 0600);
  pid_t child = 0;
  int status = 1;
  if (posix_spawnp(&child, pointers[0], &actions, nullptr, pointers.data(), environ) == 0) {
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
  }
  posix_spawn_file_actions_destroy(&actions);
  return status == 0;
}

std::string build(const Sources &sources, std::string &log) {
  std::string pattern = fs::temp_directory_path() / "standin-XXXXXX";
  require(mkdtemp(pattern.data()) != nullptr, "there is no temporary folder");
  const fs::path work = pattern;
  fs::create_directory(work / "program");
  const std::regex pointer(R"(((const )?(double|int)) \*)");
  for (const auto &[name, text] : sources.files) {
    std::ofstream(work / "program" / name)
        << (sources.name == kShipped ? std::regex_replace(text, pointer, "standin::Checked<$1> ")
                                     : text);
  }
  std::ofstream(work / "abi.h") << kAbi;
  std::ofstream(work / "device.h") << kDevice;
  std::ofstream(work / "frame.cpp") << frame(sources);
  std::vector<std::string> words = {STANDIN_COMPILER, "-std=c++17", "-O2", "-shared", "-fPIC"};
  words.insert(words.end(), {"-fvisibility=hidden", "-fno-gnu-unique", work / "frame.cpp"});
  words.insert(words.end(), {"-o", work / "module.so", "-idirafter", work / "program"});
  for (const std::string &folder : sources.include_folders) {
    words.push_back("-I" + folder);
  }
  if (sources.name != kShipped) {
    // NVRTC does not work out a call such as log(2.0) for a global's initial value.
    words.emplace_back("-fno-builtin");
  }
  std::string bytes = run(words, work / "log") ? contents(work / "module.so") : "";
  log = contents(work / "log");
  if (bytes.find("_GLOBAL__sub_I") != std::string::npos) {
    log += "error: dynamic initialization is not supported for a __device__ variable\n";
    bytes.clear();
  }
  fs::remove_all(work);
  std::string digits;
  for (const unsigned char byte : bytes) {
    digits += {"0123456789abcdef"[byte / 16], "0123456789abcdef"[byte % 16]};
  }
  return digits;
}

}  // namespace

// The shipped kernels are kept beside the stand-ins, since every test needs them.
std::string compile(const Sources &sources, std::string &log) {
  Dl_info self;
  if (sources.name != kShipped || dladdr(kShipped, &self) == 0) {
    return build(sources, log);
  }
  std::string all;
  for (const auto &[name, text] : sources.files) {
    all += name + text;
  }
  const fs::path kept =
      fs::path(self.dli_fname)
          .replace_filename("kernels-" + std::to_string(std::hash<std::string>()(all)));
  std::string digits = contents(kept);
  if (digits.empty() && !(digits = build(sources, log)).empty()) {
    const fs::path draft = kept.string() + "." + std::to_string(getpid());
    std::error_code unwritable;
    if (std::ofstream(draft) << digits << std::flush) {
      fs::rename(draft, kept, unwritable);
    }
  }
  return digits;
}

}  // namespace standin
