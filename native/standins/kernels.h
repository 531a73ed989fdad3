// Modules that the stand-in NVRTC has compiled for the CPU, and their launches.
#ifndef VBAM_STANDINS_KERNELS_H_
#define VBAM_STANDINS_KERNELS_H_

#include <functional>
#include <string>

#include "abi.h"

namespace standin {

// Loads a shared library that is given in hexadecimal. It stays loaded.
const Module *load_module(const char *digits);

// Returns null if there is no such kernel.
const Kernel *find_kernel(const Module *module, const std::string &name);

// Copies and checks the parameters now, and returns the work that runs the grid.
std::function<void()> bind_kernel(const Module *module, const Kernel *kernel, unsigned blocks,
                                  unsigned threads, void **parameters);

}  // namespace standin

#endif  // VBAM_STANDINS_KERNELS_H_
