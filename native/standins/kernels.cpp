// A launch on small allocations runs twice, with its blocks and threads in rising and in falling
// order, and must leave the same bytes: a missing barrier does not. Larger launches take the two
// orders in turn.
#include "kernels.h"

#include <dlfcn.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <map>

#include "grid.h"
#include "machine.h"

namespace standin {
namespace {

constexpr std::size_t kMostBytesToRunTwice = 1 << 17;

using Contents = std::map<Object *, std::vector<char>>;

// In place, since the arguments point into the allocations.
void exchange(Contents &saved) {
  for (auto &[memory, bytes] : saved) {
    std::swap_ranges(bytes.begin(), bytes.end(), memory->bytes.begin());
  }
}

void run_in_either_order(const Grid &grid, const std::vector<Range> &held) {
  static bool backwards;
  backwards = !backwards;
  std::size_t bytes = 0;
  for (const Range &range : held) {
    bytes += range.owner->bytes.size();
  }
  Contents other;
  if (bytes <= kMostBytesToRunTwice) {
    for (const Range &range : held) {
      other[range.owner.get()] = range.owner->bytes;
    }
    run_grid(grid, !backwards);
    exchange(other);
  }
  run_grid(grid, backwards);
  for (const auto &[memory, first] : other) {
    if (memory->bytes != first) {
      violation("the result depends on the order of the threads", kLaunchFailed);
    }
  }
}

int digit(char hexadecimal) { return hexadecimal - (hexadecimal > '9' ? 'a' - 10 : '0'); }

}  // namespace

const Module *load_module(const char *digits) {
  static std::map<std::string, const Module *> loaded;
  const Module *&module = loaded[digits];
  if (module == nullptr) {
    std::string bytes;
    for (const char *pair = digits; pair[0] != '\0' && pair[1] != '\0'; pair += 2) {
      bytes += static_cast<char>(16 * digit(pair[0]) + digit(pair[1]));
    }
    // Left open, since the loader would take a second file of the same name for the first.
    const int file = memfd_create("standin-module", MFD_CLOEXEC);
    require(write(file, bytes.data(), bytes.size()) > 0, "the image is empty");
    void *library = dlopen(("/proc/self/fd/" + std::to_string(file)).c_str(), RTLD_NOW);
    require(library != nullptr, "the image is damaged");
    module = static_cast<const Module *>(dlsym(library, "standin_module"));
  }
  return module;
}

const Kernel *find_kernel(const Module *module, const std::string &name) {
  const Kernel *kernel = module->kernels;
  while (kernel->name != nullptr && name != kernel->name) {
    ++kernel;
  }
  return kernel->name == nullptr ? nullptr : kernel;
}

std::function<void()> bind_kernel(const Module *module, const Kernel *kernel, unsigned blocks,
                                  unsigned threads, void **parameters) {
  require(threads >= 1 && threads <= kMostThreads, "the block's size is out of range");
  Grid grid = {module, kernel, blocks, threads, {}};
  std::vector<Range> held;
  for (const Parameter *type = kernel->parameters; type->bytes > 0; ++type) {
    Argument &argument = grid.arguments.emplace_back();
    if (type->is_pointer) {
      const Handle target = *static_cast<const Handle *>(*parameters++);
      require(target % type->bytes == 0, "a pointer is misaligned");
      held.push_back(rest_of_allocation(kDeviceMemory, target));
      argument = {held.back().start, held.back().size / type->bytes};
    } else {
      std::memcpy(&argument, *parameters++, type->bytes);
    }
  }
  return [grid, held] { run_in_either_order(grid, held); };
}

}  // namespace standin
