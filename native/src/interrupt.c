#include "interrupt.h"

#include <dlfcn.h>
#include <errno.h>
#include <link.h>
#include <signal.h>
#include <stdint.h>
#include <time.h>
#include <ucontext.h>

enum { OUTSIDE, RUNNING, OVERDUE };
enum { TRIES = 200, PAUSE_NANOSECONDS = 5000000 };

/* The code of the libraries that hold these takes locks: the allocator's, and those of output. */
static struct locking {
  const char *symbol;
  uintptr_t begin, end;
} locking[] = {{.symbol = "malloc"}, {.symbol = "fputs"}, {.symbol = "_gfortran_st_write"}};

#define LOCKING_END (locking + sizeof locking / sizeof *locking)

static int (*openmp_level)(void);
static int spare_signal;
static _Thread_local struct interruptible *current;

static bool may_leave(const ucontext_t *context) {
#if defined(__x86_64__)
  uintptr_t at = (uintptr_t)context->uc_mcontext.gregs[REG_RIP];
  intptr_t result = context->uc_mcontext.gregs[REG_RAX];
#elif defined(__aarch64__)
  uintptr_t at = context->uc_mcontext.pc;
  intptr_t result = (intptr_t)context->uc_mcontext.regs[0];
#else
  uintptr_t at = locking[0].begin;
  intptr_t result = 0;
  (void)context;
#endif
  bool locked = false;
  for (const struct locking *code = locking; code < LOCKING_END; code++) {
    locked = locked || (code->begin <= at && at < code->end);
  }
  /* A sleep ends with EINTR. A wait for a thread, a process or a file begins again instead. */
  return (!locked || result == -EINTR) && (openmp_level == NULL || openmp_level() == 0);
}

static void on_signal(int number, siginfo_t *info, void *context) {
  (void)number, (void)info;
  struct interruptible *call = current;
  if (call != NULL && call->state == OVERDUE && may_leave(context)) {
    call->state = OUTSIDE;
    siglongjmp(call->back, 1);
  }
}

static int find_segment(struct dl_phdr_info *object, size_t size, void *argument) {
  (void)size;
  struct locking *code = argument;
  for (int i = 0; i < object->dlpi_phnum; i++) {
    uintptr_t begin = object->dlpi_addr + object->dlpi_phdr[i].p_vaddr;
    uintptr_t end = begin + object->dlpi_phdr[i].p_memsz;
    if (object->dlpi_phdr[i].p_type == PT_LOAD && begin <= code->begin && code->begin < end) {
      code->begin = begin;
      code->end = end;
      return 1;
    }
  }
  return 0;
}

/* The handler stays for good, since a thread that blocks the signal may get it at any later time.
 */
static void install(void) {
  for (struct locking *code = locking; code < LOCKING_END; code++) {
    code->begin = (uintptr_t)dlsym(RTLD_DEFAULT, code->symbol);
    if (code->begin != 0) {
      dl_iterate_phdr(find_segment, code);
    }
  }
  openmp_level = (int (*)(void))(uintptr_t)dlsym(RTLD_DEFAULT, "omp_get_level");
  struct sigaction ours = {.sa_sigaction = on_signal,
                           .sa_flags = SA_SIGINFO | SA_NODEFER | SA_RESTART};
  sigemptyset(&ours.sa_mask);
  for (int number = SIGRTMAX; number > SIGRTMIN && spare_signal == 0; number--) {
    struct sigaction hosts;
    if (sigaction(number, NULL, &hosts) == 0 && hosts.sa_handler == SIG_DFL &&
        sigaction(number, &ours, NULL) == 0) {
      spare_signal = number;
    }
  }
}

void interrupt_prepare(struct interruptible *call) {
  call->thread = pthread_self();
  fegetenv(&call->mode);
}

struct scope {
  struct interruptible *call, *outer;
};

static void leave(const struct scope *scope) {
  atomic_store_explicit(&scope->call->state, OUTSIDE, memory_order_relaxed);
  current = scope->outer;
}

void interrupt_run(struct interruptible *call, void (*function)(void *), void *arguments) {
  __attribute__((cleanup(leave))) struct scope scope = {call, current};
  current = scope.call;
  if (sigsetjmp(call->back, 0) == 0) {
    atomic_store_explicit(&call->state, RUNNING, memory_order_release);
    function(arguments);
  } else {
    /* A handler runs in the default floating-point mode, and the jump has kept that. */
    fesetenv(&call->mode);
  }
}

bool interrupt_is_running(const struct interruptible *call) { return call->state != OUTSIDE; }

void interrupt_call(struct interruptible *call) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  int running = RUNNING;
  if (atomic_compare_exchange_strong(&call->state, &running, OVERDUE)) {
    pthread_once(&once, install);
    for (int k = 0; k < TRIES && spare_signal != 0 && call->state == OVERDUE; k++) {
      pthread_kill(call->thread, spare_signal);
      nanosleep(&(struct timespec){.tv_nsec = PAUSE_NANOSECONDS}, NULL);
    }
  }
}
