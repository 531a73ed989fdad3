/* Each sampler has a worker thread, on which all its Java runs. The host's thread never enters the
 * JVM, so its stack and floating-point mode stay its own. The two take turns: the host gives a job,
 * and until that is done the worker may hand back points to evaluate and calls to make on the
 * host's thread. */
#ifndef VBAM_WORKER_H
#define VBAM_WORKER_H

#include <jni.h>
#include <pthread.h>
#include <stdbool.h>

#include "error.h"
#include "group.h"
#include "handoff.h"
#include "interrupt.h"
#include "vbam.h"

struct worker;
typedef void (*worker_job)(JNIEnv *env, struct worker *worker, void *arguments);
typedef void (*host_function)(void *arguments);

enum { DERIVATIVES, COARSE, FURTHER_FUNCTIONS };

struct worker {
  struct handoff handoff;

  /* What the worker wants when it yields. One cache line, as it crosses at every step. */
  enum { JOB_DONE, EVALUATE, CALL_ON_HOST } request;
  int count;
  int dimension;
  double *points; /* [count][dimension] */
  double *values; /* [count], and then [count][derived] */
  int derived;
  atomic_bool stop_requested;
  atomic_int failed; /* 0, or one of those below. */
  host_function function;
  void *arguments; /* Of the job or the function. */

  worker_job job; /* NULL ends the thread. */
  int capacity;   /* Of points and values. */
  pthread_t thread;
  jobject session;
  struct group *group;
  /* For a density on the GPU: what a request to evaluate refers to, in place of the arrays above.
   */
  struct device_batch {
    void *context, *stream;
    const double *points;
    double *values;
  } device;
  struct outcome outcome; /* Of the last job. */
  char failure[MESSAGE_SIZE];
  struct interruptible density;
  struct further {
    vbam_function function;
    void *context;
  } further[FURTHER_FUNCTIONS];
};

/* Java decides whether the failure of a call ends the run. */
enum { RUN_FAILED = 1, CALL_FAILED };

/* For the host. The worker starts as all zeros but for its dimension. */

/* Starts the thread, once the JVM runs. Returns the status that it leaves in the outcome. */
int worker_start(struct worker *worker);
void worker_end(struct worker *worker);

/* Give a job, or the values that it asked for, and wait. True means that it wants points evaluated;
 * false that it is done, and has left its outcome. */
bool worker_begin(struct worker *worker, worker_job job, void *arguments);
bool worker_continue(struct worker *worker);

/* For the worker. */

void worker_await_values(struct worker *worker);
void worker_call_on_host(struct worker *worker, host_function function, void *arguments);

/* Leaves a status and a message from Java as the job's outcome. */
void worker_report(JNIEnv *env, struct worker *worker, int status, jbyteArray message);

#endif
