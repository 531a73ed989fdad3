// Runs a kernel's threads on the CPU.
#ifndef VBAM_STANDINS_GRID_H_
#define VBAM_STANDINS_GRID_H_

#include <vector>

#include "abi.h"

namespace standin {

constexpr unsigned kMostThreads = 1024;

struct Grid {
  const Module *module;
  const Kernel *kernel;
  unsigned blocks, threads;
  std::vector<Argument> arguments;
};

// Blocks, warps and lanes take their turns in rising or falling order.
void run_grid(const Grid &grid, bool backwards);

}  // namespace standin

#endif  // VBAM_STANDINS_GRID_H_
