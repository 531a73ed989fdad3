// What passes between the stand-in driver and a module that the stand-in NVRTC has compiled.
#ifndef VBAM_STANDINS_ABI_H_
#define VBAM_STANDINS_ABI_H_

#include <stddef.h>

namespace standin {

struct Index {
  unsigned x;
};

// The state of the one launch that runs at a time.
struct Launch {
  Index thread, block, block_size, grid_size;
  void (*sync_block)();
  void (*sync_warp)();
  double (*shuffle)(double value, int lane_mask);
  bool out_of_bounds;
};

// A kernel's argument: a value's bytes, or a host address and the elements that follow it.
struct Argument {
  void *start;
  size_t size;
};

struct Parameter {
  bool is_pointer;
  size_t bytes;  // of the value, or of what it points to; 0 ends a list
};

struct Kernel {
  const char *name;  // null ends a list
  const Parameter *parameters;
  void (*run)(const Argument *arguments);
};

// What a module exports as standin_module.
struct Module {
  Launch **launch;
  char *shared_begin, *shared_end;
  const Kernel *kernels;
};

}  // namespace standin

#endif  // VBAM_STANDINS_ABI_H_
