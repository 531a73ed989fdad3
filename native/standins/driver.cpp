// The entry points of libcuda.so.1 that the backend uses.
#include <cstdio>
#include <cstring>

#include "kernels.h"
#include "machine.h"

namespace standin {
extern "C" {

int cuInit(unsigned flags) {
  return call("cuInit", Role::kQuery, [&] {
    require(flags == 0, "the flags must be 0");
    initialize();
  });
}

int cuDriverGetVersion(int *version) {
  return call("cuDriverGetVersion", Role::kQuery,
              [&] { *version = static_cast<int>(setting("driver")); });
}

int cuDeviceGetCount(int *devices) {
  return call("cuDeviceGetCount", Role::kQuery, [&] {
    require_device(0);
    *devices = static_cast<int>(setting("devices"));
  });
}

int cuDeviceGet(int *device, int ordinal) {
  return call("cuDeviceGet", Role::kQuery, [&] {
    require_device(ordinal);
    *device = ordinal;
  });
}

int cuDeviceGetName(char *name, int length, int device) {
  return call("cuDeviceGetName", Role::kQuery, [&] {
    require_device(device);
    std::snprintf(name, length, "%s", setting("disguised") ? "Test device" : "a CPU stand-in");
  });
}

int cuDeviceGetAttribute(int *value, int attribute, int device) {
  constexpr int kMultiprocessors = 16;
  constexpr int kCapabilityMajor = 75;
  constexpr int kCapabilityMinor = 76;
  return call("cuDeviceGetAttribute", Role::kQuery, [&] {
    require_device(device);
    if (attribute == kMultiprocessors) {
      *value = static_cast<int>(setting("multiprocessors"));
      return;
    }
    require(attribute == kCapabilityMajor || attribute == kCapabilityMinor, "not stood in for");
    const int architecture = static_cast<int>(setting("architecture"));
    *value = attribute == kCapabilityMajor ? architecture / 10 : architecture % 10;
  });
}

int cuDeviceTotalMem_v2(std::size_t *bytes, int device) {
  return call("cuDeviceTotalMem", Role::kQuery, [&] {
    require_device(device);
    *bytes = setting("memory");
  });
}

int cuDevicePrimaryCtxRetain(Handle *context, int device) {
  return call("cuDevicePrimaryCtxRetain", Role::kQuery, [&] { *context = retain_context(device); });
}

int cuDevicePrimaryCtxRelease_v2(int device) {
  return call("cuDevicePrimaryCtxRelease", Role::kRelease, [&] { release_context(device); });
}

int cuCtxPushCurrent_v2(Handle context) {
  return call("cuCtxPushCurrent", Role::kRelease, [&] { push_context(context); });
}

int cuCtxPopCurrent_v2(Handle *context) {
  return call("cuCtxPopCurrent", Role::kRelease, [&] { *context = pop_context(); });
}

int cuCtxGetCurrent(Handle *context) {
  return call("cuCtxGetCurrent", Role::kQuery, [&] { *context = current_context(); });
}

int cuCtxSynchronize() { return call("cuCtxSynchronize", Role::kWork, synchronize_context); }

int cuStreamCreate(Handle *stream, unsigned flags) {
  return call("cuStreamCreate", Role::kWork, [&] {
    require(flags <= 1, "unknown flags");
    *stream = create("stream");
  });
}

int cuStreamSynchronize(Handle stream) {
  return call("cuStreamSynchronize", Role::kRelease, [&] { synchronize(stream); });
}

int cuStreamDestroy_v2(Handle stream) {
  return call("cuStreamDestroy", Role::kRelease, [&] { destroy("stream", stream); });
}

int cuMemAlloc_v2(Handle *address, std::size_t bytes) {
  return call("cuMemAlloc", Role::kWork, [&] {
    require(bytes > 0, "no bytes");
    *address = create(kDeviceMemory, bytes);
  });
}

int cuMemFree_v2(Handle address) {
  return call("cuMemFree", Role::kRelease, [&] { destroy(kDeviceMemory, address); });
}

int cuMemAllocHost_v2(Handle *address, std::size_t bytes) {
  return call("cuMemAllocHost", Role::kWork, [&] {
    require(bytes > 0, "no bytes");
    *address = create(kPinnedMemory, bytes);
  });
}

int cuMemFreeHost(Handle address) {
  return call("cuMemFreeHost", Role::kRelease, [&] { destroy(kPinnedMemory, address); });
}

static void copy(const Range &to, const Range &from, Handle stream) {
  require(!to.overlaps(from), "the ranges overlap");
  enqueue(stream, [=] { std::memcpy(to.start, from.start, to.size); });
}

int cuMemcpyHtoDAsync_v2(Handle to, Handle from, std::size_t bytes, Handle stream) {
  return call("cuMemcpyHtoDAsync", Role::kWork, [&] {
    copy(range(kDeviceMemory, to, bytes), range(kPinnedMemory, from, bytes), stream);
    note_transfer("bytes up", bytes);
  });
}

int cuMemcpyDtoHAsync_v2(Handle to, Handle from, std::size_t bytes, Handle stream) {
  return call("cuMemcpyDtoHAsync", Role::kWork, [&] {
    copy(range(kPinnedMemory, to, bytes), range(kDeviceMemory, from, bytes), stream);
    note_transfer("bytes down", bytes);
  });
}

int cuMemcpyDtoDAsync_v2(Handle to, Handle from, std::size_t bytes, Handle stream) {
  return call("cuMemcpyDtoDAsync", Role::kWork, [&] {
    copy(range(kDeviceMemory, to, bytes), range(kDeviceMemory, from, bytes), stream);
    count("launches");
  });
}

int cuMemsetD8Async(Handle address, unsigned char value, std::size_t bytes, Handle stream) {
  return call("cuMemsetD8Async", Role::kWork, [&] {
    const Range to = range(kDeviceMemory, address, bytes);
    enqueue(stream, [=] { std::memset(to.start, value, to.size); });
    count("launches");
  });
}

// Machine code runs on its own architecture, and PTX on that and later ones.
int cuModuleLoadData(Handle *module, const char *image) {
  return call("cuModuleLoadData", Role::kWork, [&] {
    int built = 0;
    if (std::sscanf(image, "sm_%d", &built) == 1
            ? built != setting("architecture")
            : std::sscanf(image, "compute_%d", &built) != 1 || built > setting("architecture")) {
      violation("the image does not suit the device", kNoBinaryForGpu);
    }
    const char *space = std::strchr(image, ' ');
    require(space != nullptr, "the image has no code");
    count(std::string(image, space).c_str());
    const Module *code = load_module(space + 1);
    *module = create("module");
    find("module", *module).code = code;
  });
}

int cuModuleUnload(Handle module) {
  return call("cuModuleUnload", Role::kRelease, [&] { destroy("module", module); });
}

int cuModuleGetFunction(Handle *function, Handle module, const char *name) {
  return call("cuModuleGetFunction", Role::kWork, [&] {
    if (find_kernel(find("module", module).code, name) == nullptr) {
      violation(std::string("no kernel ") + name, kNotFound);
    }
    *function = create("function");
    find("function", *function).parent = module;
    find("function", *function).name = name;
  });
}

int cuOccupancyMaxActiveBlocksPerMultiprocessor(int *blocks, Handle function, int threads,
                                                std::size_t shared_bytes) {
  return call("cuOccupancyMaxActiveBlocksPerMultiprocessor", Role::kWork, [&] {
    find("function", function);
    require(threads > 0 && shared_bytes == 0, "not stood in for");
    *blocks = static_cast<int>(setting("resident threads")) / threads;
  });
}

int cuLaunchKernel(Handle function, unsigned grid_x, unsigned grid_y, unsigned grid_z,
                   unsigned block_x, unsigned block_y, unsigned block_z, unsigned shared_bytes,
                   Handle stream, void **parameters, void **extra) {
  return call("cuLaunchKernel", Role::kWork, [&] {
    require(grid_y == 1 && grid_z == 1 && block_y == 1 && block_z == 1 && shared_bytes == 0 &&
                extra == nullptr && parameters != nullptr,
            "not stood in for");
    require(grid_x >= 1 && grid_x < 1U << 31, "the grid's size is out of range");
    const Object &named = find("function", function);
    const Module *code = find("module", named.parent).code;
    enqueue(stream, bind_kernel(code, find_kernel(code, named.name), grid_x, block_x, parameters));
    count("launches");
  });
}
}
}  // namespace standin
