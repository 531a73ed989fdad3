#include "worker.h"

#include <fenv.h>
#include <stdlib.h>
#include <string.h>

#include "classes.h"
#include "java_thread.h"
#include "jvm.h"
#include "signals.h"

enum { LOCAL_REFERENCES = 32 };

static void take_turn(struct worker *worker, enum side side) {
  handoff_yield(&worker->handoff, side);
  handoff_await(&worker->handoff, side);
}

void worker_report(JNIEnv *env, struct worker *worker, int status, jbyteArray message) {
  char text[MESSAGE_SIZE + 1] = ""; /* One more than fits, so that a cut is marked. */
  jsize length = (*env)->GetArrayLength(env, message);
  (*env)->GetByteArrayRegion(env, message, 0, length < MESSAGE_SIZE ? length : MESSAGE_SIZE,
                             (jbyte *)text);
  outcome_set(&worker->outcome, status, "%s", text);
}

static void report_exception(JNIEnv *env, struct worker *worker) {
  jthrowable thrown = (*env)->ExceptionOccurred(env);
  if (thrown == NULL) {
    return;
  }
  (*env)->ExceptionClear(env);
  int status = (*env)->CallStaticIntMethod(env, java.host, java.status_of, thrown);
  jbyteArray message = (*env)->ExceptionCheck(env)
                           ? NULL
                           : (*env)->CallStaticObjectMethod(env, java.host, java.explain, thrown);
  if ((*env)->ExceptionCheck(env)) {
    (*env)->ExceptionClear(env);
    outcome_set(&worker->outcome, VBAM_FAILED,
                "Java ran out of memory. Give it more with VBAM_JAVA_OPTS=-Xmx8g, say.");
  } else {
    worker_report(env, worker, status, message);
  }
}

static void do_job(JNIEnv *env, struct worker *worker) {
  if (env == NULL || (*env)->PushLocalFrame(env, LOCAL_REFERENCES) != JNI_OK) {
    outcome_set(&worker->outcome, VBAM_NO_JVM, "The JVM has no room for another thread.");
    return;
  }
  worker->outcome.status = VBAM_OK;
  worker->job(env, worker, worker->arguments);
  report_exception(env, worker);
  (*env)->PopLocalFrame(env, NULL);
}

static void *serve(void *argument) {
  struct worker *worker = argument;
  JNIEnv *env = jvm_attach();
  handoff_await(&worker->handoff, WORKER);
  while (worker->job != NULL) {
    do_job(env, worker);
    worker->request = JOB_DONE;
    take_turn(worker, WORKER);
  }
  if (env != NULL) {
    jvm_detach();
  }
  return NULL;
}

int worker_start(struct worker *worker) {
  signals_reclaim();
  int error = java_thread_start(&worker->thread, serve, worker);
  return error == 0
             ? VBAM_OK
             : outcome_set(&worker->outcome, VBAM_FAILED,
                           "No thread could be started for the sampler: %s.", strerror(error));
}

void worker_end(struct worker *worker) {
  worker->job = NULL;
  handoff_yield(&worker->handoff, HOST);
  pthread_join(worker->thread, NULL);
  free(worker->points);
}

bool worker_begin(struct worker *worker, worker_job job, void *arguments) {
  signals_reclaim();
  worker->job = job;
  worker->arguments = arguments;
  return worker_continue(worker);
}

bool worker_continue(struct worker *worker) {
  take_turn(worker, HOST);
  while (worker->request == CALL_ON_HOST) {
    /* The arithmetic, such as MPI's sum, is ours: it must neither trap nor flush to zero. */
    fenv_t hosts_mode;
    fegetenv(&hosts_mode);
    fesetenv(FE_DFL_ENV);
    worker->function(worker->arguments);
    fesetenv(&hosts_mode);
    take_turn(worker, HOST);
  }
  return worker->request == EVALUATE;
}

void worker_await_values(struct worker *worker) {
  worker->request = EVALUATE;
  take_turn(worker, WORKER);
}

void worker_call_on_host(struct worker *worker, host_function function, void *arguments) {
  worker->request = CALL_ON_HOST;
  worker->function = function;
  worker->arguments = arguments;
  take_turn(worker, WORKER);
}
