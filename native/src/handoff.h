/* Lets two threads take turns, like coroutines. What one wrote before handing control over, the
 * other can read once it has control. */
#ifndef VBAM_HANDOFF_H
#define VBAM_HANDOFF_H

#include <stdatomic.h>

enum side { HOST, WORKER };

/* All zeros gives the host control. */
struct handoff {
  _Alignas(64) atomic_int owner;
  atomic_int asleep[2];
  atomic_int core[2]; /* Where each side last ran, plus one. */
  struct {
    _Alignas(64) int misses; /* Spins in a row that came to nothing. */
    int skips;               /* Waits to come that do not spin. */
  } backoff[2];
};

void handoff_yield(struct handoff *handoff, enum side from);
void handoff_await(struct handoff *handoff, enum side side);

#endif
