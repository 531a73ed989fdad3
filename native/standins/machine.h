// The state that the stand-ins for NVIDIA's libraries share: a pretended machine with GPUs.
// It is stricter than a real one. Whatever the documentation leaves undefined is a violation here:
// the call fails, and the tests can read why.
#ifndef VBAM_STANDINS_MACHINE_H_
#define VBAM_STANDINS_MACHINE_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace standin {

// Every handle and device address. None is used twice, and none can be dereferenced.
using Handle = std::uintptr_t;

// The driver's result codes.
enum Result {
  kSuccess = 0,
  kInvalidValue = 1,
  kOutOfMemory = 2,
  kNotInitialized = 3,
  kNoDevice = 100,
  kNoBinaryForGpu = 209,
  kNotFound = 500,
  kIllegalAddress = 700,
  kLaunchFailed = 719,
};

// Ends a call with a result code.
struct Failure {
  int result;
};

// Records a misuse and ends the call.
[[noreturn]] void violation(const std::string &what, int result = kInvalidValue);
void require(bool holds, const char *what);

enum class Role {
  kQuery,    // needs no context
  kWork,     // needs a current context that has not faulted
  kRelease,  // takes effect even after a fault, and is never made to fail
};

// Runs an entry point alone, counts it, and makes it fail if a test has asked for that.
int call(const char *name, Role role, const std::function<void()> &body);

// The tests' switches and the counters.
std::int64_t setting(const char *name);
void count(const char *name, std::int64_t amount = 1);
void note_transfer(const char *direction, std::size_t bytes);

void initialize();
void require_device(int device);
Handle retain_context(int device);
void release_context(int device);
void push_context(Handle context);
Handle pop_context();
Handle current_context();

struct Module;

// Something that a context owns. Whatever is left when the context goes is a leak.
struct Object {
  std::string kind;
  Handle context = 0;
  Handle parent = 0;                         // a library handle's stream; a function's module
  std::string name;                          // a function's
  const Module *code = nullptr;              // a module's
  std::vector<char> bytes;                   // memory's
  std::vector<std::function<void()>> queue;  // a stream's
};

Handle create(const char *kind, std::size_t bytes = 0);
Object &find(const char *kind, Handle handle);
void destroy(const char *kind, Handle handle);

// Bytes inside one live allocation. The allocation cannot be freed while a Range refers to it.
struct Range {
  std::shared_ptr<Object> owner;
  char *start;
  std::size_t size;

  double *doubles() const { return static_cast<double *>(static_cast<void *>(start)); }
  bool overlaps(const Range &other) const {
    return owner == other.owner && start < other.start + other.size && other.start < start + size;
  }
};

inline constexpr char kDeviceMemory[] = "device memory";
inline constexpr char kPinnedMemory[] = "pinned memory";

Range range(const char *kind, Handle address, std::size_t bytes);
Range rest_of_allocation(const char *kind, Handle address);
Range matrix(Handle address, int rows, int columns, int leading_dimension);

// Work runs only when its stream is waited for.
void enqueue(Handle stream, std::function<void()> work);
void synchronize(Handle stream);
void synchronize_context();

}  // namespace standin

#endif  // VBAM_STANDINS_MACHINE_H_
