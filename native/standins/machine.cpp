#include "machine.h"

#include <algorithm>
#include <map>
#include <mutex>
#include <utility>

namespace standin {
namespace {

constexpr int kMostDevices = 8;

struct Context {
  Handle handle = 0;
  int users = 0;
  int fault = kSuccess;  // sticks until the last user has gone
};

struct Injection {
  std::string call;
  std::int64_t spared = 0;
  int result = kSuccess;
};

using Numbers = std::map<std::string, std::int64_t, std::less<>>;

const Numbers kDefaults = {
    {"devices", 1},         {"architecture", 80}, {"driver", 13000},
    {"memory", 1LL << 32},  {"disguised", 0},     {"wrong gemm", 0},
    {"multiprocessors", 2}, {"toolkit minor", 8}, {"resident threads", 1024}};

std::mutex lock;
Numbers settings = kDefaults;
Numbers counters;
Injection injection;
std::string violations;
const char *current_call = "";
bool initialized = false;
Handle next_handle = Handle{1} << 60;
Context contexts[kMostDevices];
std::map<Handle, std::shared_ptr<Object>> objects;
thread_local std::vector<Handle> context_stack;

Handle fresh_handle(std::size_t bytes) {
  const Handle handle = next_handle;
  next_handle += (bytes / 256 + 2) * 256;
  return handle;
}

void record(const std::string &what) {
  violations += std::string(current_call) + ": " + what + "\n";
}

Context &live_context(Handle handle) {
  Context *found = std::find_if(contexts, contexts + kMostDevices, [&](const Context &context) {
    return context.users > 0 && context.handle == handle;
  });
  require(found != contexts + kMostDevices, "the calling thread has no live context");
  return *found;
}

// "execution" stands for a piece of queued work, and "*" for that or any call.
void inject(const char *name) {
  const bool meant = injection.call == "*" || injection.call == name;
  if (meant && injection.spared-- == 0) {
    injection.call.clear();
    count("injected");
    throw Failure{injection.result};
  }
}

std::int64_t device_bytes_in_use() {
  std::int64_t used = 0;
  for (const auto &entry : objects) {
    const Object &object = *entry.second;
    if (object.kind == kDeviceMemory && object.context == current_context()) {
      used += static_cast<std::int64_t>(object.bytes.size());
    }
  }
  return used;
}

}  // namespace

void violation(const std::string &what, int result) {
  record(what);
  throw Failure{result};
}

void require(bool holds, const char *what) {
  if (!holds) {
    violation(what);
  }
}

int call(const char *name, Role role, const std::function<void()> &body) {
  const std::lock_guard<std::mutex> alone(lock);
  current_call = name;
  count(name);
  try {
    const int fault = role == Role::kWork ? live_context(current_context()).fault : kSuccess;
    if (fault != kSuccess) {
      return fault;
    }
    if (role != Role::kRelease) {
      inject(name);
    }
    body();
    return kSuccess;
  } catch (const Failure &failure) {
    return failure.result;
  }
}

std::int64_t setting(const char *name) { return settings.at(name); }

void count(const char *name, std::int64_t amount) { counters[name] += amount; }

void note_transfer(const char *direction, std::size_t bytes) {
  const auto size = static_cast<std::int64_t>(bytes);
  count(direction, size);
  counters["largest transfer"] = std::max(counters["largest transfer"], size);
}

void initialize() {
  if (setting("devices") == 0) {
    throw Failure{kNoDevice};
  }
  initialized = true;
}

void require_device(int device) {
  if (!initialized) {
    violation("cuInit has not been called", kNotInitialized);
  }
  require(device >= 0 && device < setting("devices") && device < kMostDevices, "no such device");
}

Handle retain_context(int device) {
  require_device(device);
  Context &context = contexts[device];
  if (context.users++ == 0) {
    context.handle = fresh_handle(0);
    context.fault = kSuccess;
  }
  count(("contexts on device " + std::to_string(device)).c_str());
  return context.handle;
}

void release_context(int device) {
  require_device(device);
  Context &context = contexts[device];
  require(context.users > 0, "the context was not retained");
  if (--context.users > 0) {
    return;
  }
  for (auto entry = objects.begin(); entry != objects.end();) {
    if (entry->second->context == context.handle) {
      record("leaked " + entry->second->kind);
      entry = objects.erase(entry);
    } else {
      ++entry;
    }
  }
}

void push_context(Handle context) { context_stack.push_back(live_context(context).handle); }

Handle pop_context() {
  require(!context_stack.empty(), "the calling thread has no context");
  const Handle context = context_stack.back();
  context_stack.pop_back();
  return context;
}

Handle current_context() { return context_stack.empty() ? 0 : context_stack.back(); }

Handle create(const char *kind, std::size_t bytes) {
  auto object = std::make_shared<Object>();
  object->kind = kind;
  object->context = current_context();
  if (object->kind == kDeviceMemory &&
      device_bytes_in_use() + static_cast<std::int64_t>(bytes) > setting("memory")) {
    throw Failure{kOutOfMemory};
  }
  // All ones: NaN as a double, and -1 as an int.
  object->bytes.assign(bytes, '\xff');
  const Handle handle = object->kind == kPinnedMemory
                            ? reinterpret_cast<Handle>(object->bytes.data())
                            : fresh_handle(bytes);
  objects[handle] = std::move(object);
  return handle;
}

Object &find(const char *kind, Handle handle) {
  const auto entry = objects.find(handle);
  if (entry == objects.end() || entry->second->kind != kind) {
    violation(std::string("not a live ") + kind);
  }
  require(entry->second->context == current_context(), "its context is not current");
  return *entry->second;
}

void destroy(const char *kind, Handle handle) {
  require(find(kind, handle).queue.empty(), "work on the stream was never waited for");
  require(objects[handle].use_count() == 1, "queued work still uses the memory");
  objects.erase(handle);
  for (auto entry = objects.begin(); entry != objects.end();) {
    const bool part = entry->second->kind == "function" && entry->second->parent == handle;
    entry = part ? objects.erase(entry) : std::next(entry);
  }
  const int fault = live_context(current_context()).fault;
  if (fault != kSuccess) {
    throw Failure{fault};
  }
}

Range rest_of_allocation(const char *kind, Handle address) {
  auto entry = objects.upper_bound(address);
  require(entry != objects.begin(), "the address is in no live allocation");
  --entry;
  const std::size_t offset = address - entry->first;
  std::vector<char> &bytes = find(kind, entry->first).bytes;
  require(offset < bytes.size(), "the address is in no live allocation");
  return {entry->second, bytes.data() + offset, bytes.size() - offset};
}

Range range(const char *kind, Handle address, std::size_t bytes) {
  Range rest = rest_of_allocation(kind, address);
  require(bytes <= rest.size, "the range runs past the end of its allocation");
  rest.size = bytes;
  return rest;
}

Range matrix(Handle address, int rows, int columns, int leading_dimension) {
  require(rows > 0 && columns > 0, "the matrix is empty");
  require(leading_dimension >= rows, "the leading dimension is less than the rows");
  require(address % sizeof(double) == 0, "the matrix is misaligned");
  const std::size_t values = static_cast<std::size_t>(leading_dimension) * (columns - 1) + rows;
  return range(kDeviceMemory, address, values * sizeof(double));
}

void enqueue(Handle stream, std::function<void()> work) {
  find("stream", stream).queue.push_back(std::move(work));
}

void synchronize(Handle stream) {
  const auto queue = std::exchange(find("stream", stream).queue, {});
  int &fault = live_context(current_context()).fault;
  try {
    for (auto work = queue.begin(); work != queue.end() && fault == kSuccess; ++work) {
      inject("execution");
      (*work)();
    }
  } catch (const Failure &failure) {
    fault = failure.result;
  }
  if (fault != kSuccess) {
    throw Failure{fault};
  }
}

void synchronize_context() {
  for (const auto &[handle, object] : objects) {
    if (object->kind == "stream" && object->context == current_context()) {
      synchronize(handle);
    }
  }
}

// What the tests call.
extern "C" {

// Restores the settings, and clears the counters and any injection.
void standin_reset() {
  const std::lock_guard<std::mutex> alone(lock);
  settings = kDefaults;
  counters.clear();
  injection = {};
}

void standin_set(const char *name, std::int64_t value) {
  const std::lock_guard<std::mutex> alone(lock);
  settings.at(name) = value;
}

std::int64_t standin_count(const char *name) {
  const std::lock_guard<std::mutex> alone(lock);
  return counters[name];
}

// Makes a call fail once, after it has succeeded so many times.
void standin_fail(const char *name, std::int64_t spared, int result) {
  const std::lock_guard<std::mutex> alone(lock);
  injection = {name, spared, result};
}

// Returns the number of objects and context references that are held.
std::int64_t standin_live() {
  const std::lock_guard<std::mutex> alone(lock);
  auto live = static_cast<std::int64_t>(objects.size());
  for (const Context &context : contexts) {
    live += context.users;
  }
  return live;
}

// Returns the violations since the last call, one on each line.
const char *standin_take_violations() {
  const std::lock_guard<std::mutex> alone(lock);
  thread_local std::string taken;
  taken = std::exchange(violations, {});
  return taken.c_str();
}
}

}  // namespace standin
