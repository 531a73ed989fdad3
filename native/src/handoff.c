/* A turn through the kernel costs several microseconds, and a spin a fraction of one. But spinning
 * only delays a peer on the same core, and takes a core from an OpenMP density. So a side spins
 * briefly, only while its peer is on another core, and ever more rarely while it is in vain.
 *
 * This runs on the host's thread, which may trap floating-point exceptions: integers only. */
#include "handoff.h"

#include <linux/futex.h>
#include <sched.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

enum {
  SPIN_NANOSECONDS = 50000,
  /* If a spin never outlasted a sleeping peer's waking, both would sleep at every turn. */
  WAKING_NANOSECONDS = 250000,
  SPINS_PER_CLOCK_READING = 64,
  FREE_MISSES = 2, /* The linear algebra between blocks is a miss that predicts nothing. */
  MAX_MISSES = FREE_MISSES + 8
};

static void relax(void) {
#if defined(__x86_64__)
  __builtin_ia32_pause();
#elif defined(__aarch64__)
  __asm__ volatile("yield");
#endif
}

static int64_t nanoseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * INT64_C(1000000000) + now.tv_nsec;
}

static bool spin(struct handoff *handoff, enum side side) {
  int64_t began = 0, limit = SPIN_NANOSECONDS;
  for (;;) {
    for (int i = 0; i < SPINS_PER_CLOCK_READING; i++) {
      if (atomic_load_explicit(&handoff->owner, memory_order_acquire) == (int)side) {
        return true;
      }
      relax();
    }
    int64_t now = nanoseconds();
    began = began == 0 ? now : began;
    if (now - began < WAKING_NANOSECONDS && atomic_load(&handoff->asleep[!side])) {
      limit = now - began + SPIN_NANOSECONDS;
    } else if (now - began > limit) {
      return false;
    }
  }
}

static bool spin_if_promising(struct handoff *handoff, enum side side) {
  int *misses = &handoff->backoff[side].misses;
  int *skips = &handoff->backoff[side].skips;
  if (atomic_load_explicit(&handoff->core[!side], memory_order_relaxed) == sched_getcpu() + 1) {
    return false;
  }
  if (*skips > 0) {
    --*skips;
    return false;
  }
  if (spin(handoff, side)) {
    *misses = 0;
    return true;
  }
  *misses += *misses < MAX_MISSES;
  *skips = *misses > FREE_MISSES ? 1 << (*misses - FREE_MISSES) : 0;
  return false;
}

void handoff_yield(struct handoff *handoff, enum side from) {
  atomic_store_explicit(&handoff->core[from], sched_getcpu() + 1, memory_order_relaxed);
  /* Sequentially consistent: either we see the peer asleep, or it sees the new owner. */
  atomic_store(&handoff->owner, !from);
  if (atomic_load(&handoff->asleep[!from])) {
    syscall(SYS_futex, &handoff->owner, FUTEX_WAKE_PRIVATE, 1, NULL, NULL, 0);
  }
}

void handoff_await(struct handoff *handoff, enum side side) {
  if (spin_if_promising(handoff, side)) {
    return;
  }
  atomic_store(&handoff->asleep[side], 1);
  while (atomic_load(&handoff->owner) != (int)side) {
    syscall(SYS_futex, &handoff->owner, FUTEX_WAIT_PRIVATE, !side, NULL, NULL, 0);
  }
  atomic_store(&handoff->asleep[side], 0);
}
