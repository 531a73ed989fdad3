#include "signals.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <sys/syscall.h>
#include <unistd.h>

static struct fault {
  int number;
  struct sigaction jvm;
  struct sigaction earlier; /* The host's, from before the JVM. */
  struct sigaction later;   /* The host's, from after it. */
  atomic_bool has_later;
  atomic_long thread_in_later;
} faults[] = {{.number = SIGSEGV}, {.number = SIGBUS}, {.number = SIGFPE}, {.number = SIGILL}};

#define FAULTS_END (faults + sizeof faults / sizeof *faults)

static struct sigaction hosts_usr2;
static atomic_bool shared;

static void deliver(const struct sigaction *action, int number, siginfo_t *info, void *context) {
  if (action->sa_handler == SIG_DFL || action->sa_handler == SIG_IGN) {
    signal(number, SIG_DFL);
    raise(number);
    return;
  }
  if (action->sa_flags & SA_RESETHAND) {
    signal(number, SIG_DFL);
  }
  if (action->sa_flags & SA_SIGINFO) {
    action->sa_sigaction(number, info, context);
  } else {
    action->sa_handler(number);
  }
}

static void forward(int number, siginfo_t *info, void *context) {
  struct fault *fault = faults;
  while (fault->number != number) {
    fault++;
  }
  /* A later handler may pass the signal to the one that it replaced, which leads back here. */
  long thread = syscall(SYS_gettid);
  if (fault->has_later && atomic_exchange(&fault->thread_in_later, thread) != thread) {
    deliver(&fault->later, number, info, context);
    fault->thread_in_later = 0;
  } else {
    deliver(&fault->earlier, number, info, context);
  }
}

void signals_before_jvm(void) {
  struct sigaction forwarding = {.sa_sigaction = forward, .sa_flags = SA_SIGINFO | SA_NODEFER};
  sigemptyset(&forwarding.sa_mask);
  for (struct fault *fault = faults; fault < FAULTS_END; fault++) {
    sigaction(fault->number, NULL, &fault->earlier);
    sigaction(fault->number, &forwarding, NULL);
  }
  sigaction(SIGUSR2, NULL, &hosts_usr2);
}

void signals_after_jvm(void) {
  for (struct fault *fault = faults; fault < FAULTS_END; fault++) {
    sigaction(fault->number, NULL, &fault->jvm);
  }
  /* Schedulers warn jobs with SIGUSR2. The JVM takes it, but uses it only when it is profiled. */
  sigaction(SIGUSR2, &hosts_usr2, NULL);
  shared = true;
}

void signals_reclaim(void) {
  static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
  if (!shared) {
    return;
  }
  pthread_mutex_lock(&lock);
  for (struct fault *fault = faults; fault < FAULTS_END; fault++) {
    struct sigaction current;
    sigaction(fault->number, NULL, &current);
    if (current.sa_handler != fault->jvm.sa_handler) {
      fault->has_later = false;
      fault->later = current;
      fault->has_later = true;
      sigaction(fault->number, &fault->jvm, NULL);
    }
  }
  pthread_mutex_unlock(&lock);
}
