// A block's threads are fibres. Each runs on until it meets a barrier, and a warp runs on until it
// meets the block's, so a missing barrier reads values that have not been written.
#include "grid.h"

#include <algorithm>
#include <cstring>

#include "machine.h"

// Saves this fibre's stack pointer and continues another's. swapcontext would do, but for its
// system call at each of millions of switches. JCuda exists only for x86-64.
extern "C" void standin_switch(void **save, void *resume);
asm(R"(
  .pushsection .text
standin_switch:
  push %rbp; push %rbx; push %r12; push %r13; push %r14; push %r15
  mov %rsp, (%rdi)
  mov %rsi, %rsp
  pop %r15; pop %r14; pop %r13; pop %r12; pop %rbx; pop %rbp
  pop %rax
  jmp *%rax
  .popsection
)");

namespace standin {
namespace {

constexpr unsigned kLanes = 32;
constexpr std::size_t kStackWords = 16384 + 8;  // not a power of two, which would thrash the cache
constexpr int kSavedRegisters = 6;

enum class Halt { kWarpBarrier, kBlockBarrier, kEnd };

struct Fibre {
  void *stack_pointer;
  Halt halt;
  unsigned shuffles;
  double offered[2];  // in turn, so that a shuffle needs one barrier
};

// One launch runs at a time, under the machine's lock.
Launch launch;
const Grid *running;
void *scheduler;
Fibre fibres[kMostThreads];
alignas(16) void *stacks[kMostThreads][kStackWords];

void yield(Halt halt) {
  Fibre &own = fibres[launch.thread.x];
  own.halt = halt;
  standin_switch(&own.stack_pointer, scheduler);
}

double shuffle(double value, int lane_mask) {
  const unsigned thread = launch.thread.x;
  const unsigned turn = fibres[thread].shuffles++ % 2;
  fibres[thread].offered[turn] = value;
  yield(Halt::kWarpBarrier);
  return fibres[thread ^ lane_mask].offered[turn];
}

void fibre_main() {
  running->kernel->run(running->arguments.data());
  yield(Halt::kEnd);
}

unsigned in_order(unsigned turn, unsigned count, bool backwards) {
  return backwards ? count - 1 - turn : turn;
}

Halt run_warp(unsigned first, unsigned lanes, bool backwards) {
  const auto alike = [first](const Fibre &fibre) { return fibre.halt == fibres[first].halt; };
  do {
    for (unsigned turn = 0; turn < lanes; ++turn) {
      launch.thread.x = first + in_order(turn, lanes, backwards);
      standin_switch(&scheduler, fibres[launch.thread.x].stack_pointer);
    }
    if (!std::all_of(fibres + first, fibres + first + lanes, alike)) {
      violation("some threads of a warp missed a barrier", kLaunchFailed);
    }
  } while (fibres[first].halt == Halt::kWarpBarrier);
  return fibres[first].halt;
}

void run_block(const Grid &grid, bool backwards) {
  std::fill(grid.module->shared_begin, grid.module->shared_end, '\xff');
  for (unsigned thread = 0; thread < grid.threads; ++thread) {
    // The entry lies two words down, which leaves the stack aligned as after a call.
    void **entry = stacks[thread] + kStackWords - 2;
    *entry = reinterpret_cast<void *>(fibre_main);
    fibres[thread] = {entry - kSavedRegisters, Halt::kBlockBarrier, 0, {}};
  }
  const unsigned warps = (grid.threads + kLanes - 1) / kLanes;
  for (unsigned ended = 0; ended == 0;) {
    for (unsigned turn = 0; turn < warps; ++turn) {
      const unsigned first = kLanes * in_order(turn, warps, backwards);
      ended += run_warp(first, std::min(kLanes, grid.threads - first), backwards) == Halt::kEnd;
    }
    if (ended != 0 && ended != warps) {
      violation("some threads of a block missed a barrier", kLaunchFailed);
    }
  }
}

}  // namespace

void run_grid(const Grid &grid, bool backwards) {
  running = &grid;
  launch = {};
  launch.block_size.x = grid.threads;
  launch.grid_size.x = grid.blocks;
  launch.sync_block = [] { yield(Halt::kBlockBarrier); };
  launch.sync_warp = [] { yield(Halt::kWarpBarrier); };
  launch.shuffle = shuffle;
  *grid.module->launch = &launch;
  for (unsigned turn = 0; turn < grid.blocks; ++turn) {
    launch.block.x = in_order(turn, grid.blocks, backwards);
    run_block(grid, backwards);
  }
  if (launch.out_of_bounds) {
    violation("a kernel reached outside an allocation", kIllegalAddress);
  }
}

}  // namespace standin
