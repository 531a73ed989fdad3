/* Ends a call of the host's density that does not return, by a jump out of a signal handler.
 *
 * The jump is made only where the process can go on after it: in the density's own code or while
 * it sleeps, outside an OpenMP region. Any other call goes on, and the run names its point. */
#ifndef VBAM_INTERRUPT_H
#define VBAM_INTERRUPT_H

#include <fenv.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdatomic.h>
#include <stdbool.h>

struct interruptible {
  atomic_int state;
  pthread_t thread;
  fenv_t mode;
  sigjmp_buf back;
};

/* For the host's thread: before its first call, and for each. */
void interrupt_prepare(struct interruptible *call);
void interrupt_run(struct interruptible *call, void (*function)(void *), void *arguments);

bool interrupt_is_running(const struct interruptible *call);

/* For any other thread, which must keep the next call from beginning. It tries for a second. */
void interrupt_call(struct interruptible *call);

#endif
